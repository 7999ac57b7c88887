using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace BidOrleans.Messages;

/// <summary>Writes numbers, little-endian, into a span that is known to be long enough.</summary>
internal ref struct ByteWriter(Span<byte> bytes)
{
    private Span<byte> rest = bytes;

    public void Write<T>(T number)
        where T : unmanaged => MemoryMarshal.Write(Take(Unsafe.SizeOf<T>()), number);

    public Span<byte> Take(int count)
    {
        var taken = rest[..count];
        rest = rest[count..];
        return taken;
    }
}

/// <summary>Reads what <see cref="ByteWriter"/> wrote, and says so when the bytes run out.</summary>
internal ref struct ByteReader(ReadOnlySpan<byte> bytes)
{
    private ReadOnlySpan<byte> rest = bytes;

    public T Read<T>()
        where T : unmanaged => MemoryMarshal.Read<T>(Take(Unsafe.SizeOf<T>()));

    public ReadOnlySpan<byte> Take(int count)
    {
        if (count > rest.Length)
            throw new InvalidDataException("The data ends in the middle of a field.");
        var taken = rest[..count];
        rest = rest[count..];
        return taken;
    }
}

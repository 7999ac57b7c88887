using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace BidOrleans.Messages;

/// <summary>Writes numbers, little-endian, into a span that is known to be long enough.</summary>
internal ref struct ByteWriter(Span<byte> bytes)
{
    private Span<byte> rest = bytes;

    public void Write<T>(T number)
        where T : unmanaged => MemoryMarshal.Write(Take(Unsafe.SizeOf<T>()), number);

    public static int SizeOf<T>(T[] items)
        where T : unmanaged => sizeof(int) + (items.Length * Unsafe.SizeOf<T>());

    public void WriteArray<T>(T[] items)
        where T : unmanaged
    {
        Write(items.Length);
        var bytes = MemoryMarshal.AsBytes(items.AsSpan());
        bytes.CopyTo(Take(bytes.Length));
    }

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

    public readonly int Remaining => rest.Length;

    public T Read<T>()
        where T : unmanaged => MemoryMarshal.Read<T>(Take(Unsafe.SizeOf<T>()));

    public T[] ReadArray<T>()
        where T : unmanaged
    {
        var bytes = (long)Read<uint>() * Unsafe.SizeOf<T>();
        return MemoryMarshal.Cast<byte, T>(Take((int)Math.Min(bytes, int.MaxValue))).ToArray();
    }

    public ReadOnlySpan<byte> Take(int count)
    {
        if (count > rest.Length)
            throw new InvalidDataException("The data ends in the middle of a field.");
        var taken = rest[..count];
        rest = rest[count..];
        return taken;
    }
}

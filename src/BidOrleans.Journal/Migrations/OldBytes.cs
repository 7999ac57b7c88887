using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace BidOrleans.Journal.Migrations;

/// <summary>
/// Reads the bytes of formats 1 to 5, which have no tags. A struct was written as it lay in memory, and an array as its
/// length and then its items. So the structs in this folder must keep the fields that they have, in their order.
/// </summary>
internal sealed class OldBytes(byte[] bytes)
{
    private ReadOnlyMemory<byte> rest = bytes;

    public bool IsAtEnd => rest.IsEmpty;

    /// <summary>For bytes that begin with their format and end with a checksum.</summary>
    public static (byte Format, OldBytes Body) Open(ReadOnlySpan<byte> bytes, string subject) =>
        Codec.IsWhole(bytes)
            ? (bytes[0], new(bytes[1..^sizeof(ulong)].ToArray()))
            : throw new InvalidDataException($"{subject} is damaged: its checksum does not match.");

    /// <summary>
    /// Makes one of today's objects from a tuple or a positional record. The codec tags the items of those 1, 2, 3 and
    /// so on, so they fill the fields that have these tags.
    /// </summary>
    public static T Into<T>(object items) => Codec.Decode<T>(Codec.Encode(items), "What an earlier release stored");

    public T Read<T>()
        where T : unmanaged => MemoryMarshal.Read<T>(Take(Unsafe.SizeOf<T>()));

    public T? ReadIf<T>(bool isThere)
        where T : unmanaged => isThere ? Read<T>() : null;

    public T[] ReadArray<T>()
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(Take((long)Read<uint>() * Unsafe.SizeOf<T>())).ToArray();

    public ReadOnlySpan<byte> Take(long count)
    {
        if (count > rest.Length)
            throw new InvalidDataException("The data ends in the middle of a field.");

        var taken = rest.Span[..(int)count];
        rest = rest[(int)count..];
        return taken;
    }
}

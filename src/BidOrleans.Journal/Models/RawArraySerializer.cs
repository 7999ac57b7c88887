using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ProtoBuf.Serializers;

namespace BidOrleans.Journal;

/// <summary>
/// Writes a <see cref="RawArray{T}"/> as its count and then its bytes, so that the bytes can be read straight into an
/// array of the right type and size.
/// </summary>
internal sealed class RawArraySerializer<T> : ISerializer<RawArray<T>>
    where T : unmanaged
{
    private const int CountTag = 1;
    private const int BytesTag = 2;

    /// <summary>Far more than the largest table of weights, so that a damaged count cannot use up the memory.</summary>
    private const int MaxBytes = 128 << 20;

    public SerializerFeatures Features => SerializerFeatures.CategoryMessage | SerializerFeatures.WireTypeString;

    public void Write(ref ProtoWriter.State state, RawArray<T> value)
    {
        state.WriteFieldHeader(CountTag, WireType.Varint);
        state.WriteInt32(value.Count);
        state.WriteFieldHeader(BytesTag, WireType.String);
        state.WriteBytes(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(value.Items, 0, value.Count)));
    }

    public RawArray<T> Read(ref ProtoReader.State state, RawArray<T> value)
    {
        var count = state.ReadFieldHeader() == CountTag ? state.ReadInt32() : -1;
        if (count < 0 || count > MaxBytes / Unsafe.SizeOf<T>() || state.ReadFieldHeader() != BytesTag)
            throw new ProtoException("an array has no sound length.");

        var items = GC.AllocateUninitializedArray<T>(count);
        var bytes = MemoryMarshal.AsBytes(items.AsSpan());
        return state.ReadBytes(bytes).Length == bytes.Length && state.ReadFieldHeader() == 0
            ? new(items, count)
            : throw new ProtoException("an array does not have the length that it claims.");
    }
}

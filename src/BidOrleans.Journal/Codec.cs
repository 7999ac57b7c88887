using System.Buffers;
using System.Buffers.Binary;
using System.IO.Hashing;
using System.Numerics;
using System.Runtime.Intrinsics;
using ProtoBuf.Meta;

namespace BidOrleans.Journal;

/// <summary>
/// Turns whatever is stored, or sent between silos as bytes, into those bytes and back. They are the format's version,
/// a Protocol Buffers message, and an XXH3 checksum of both.
/// </summary>
/// <remarks>
/// Each field has a tag, given by its <see cref="ProtoMemberAttribute"/>. To add a field, give it a tag that its type
/// has never used. Where older bytes lack the field, it keeps the value that its class starts it with, or is 0
/// or null if the contract skips the constructor.
/// </remarks>
internal static class Codec
{
    private const int LargestKeptBuffer = 1 << 20;

    private static readonly RuntimeTypeModel Model = CreateModel();

    [ThreadStatic]
    private static MemoryStream? buffer;

    public static byte[] Encode<T>(T value)
    {
        var body = buffer ?? new();
        buffer = null;
        body.SetLength(0);
        body.WriteByte(StoredFormat.Current);
        Model.Serialize(body, value);

        var written = body.GetBuffer().AsSpan(0, (int)body.Length);
        var bytes = GC.AllocateUninitializedArray<byte>(written.Length + sizeof(ulong));
        written.CopyTo(bytes);
        buffer = body.Capacity <= LargestKeptBuffer ? body : null;
        return WithChecksum(bytes);
    }

    /// <summary>
    /// Gives the same bytes as <see cref="Encode"/>, for a value of megabytes. It measures the value first, since a
    /// growing buffer would leave several times its size as garbage.
    /// </summary>
    public static byte[] EncodeLarge<T>(T value)
    {
        using var measured = Model.Measure(value);
        var bytes = GC.AllocateUninitializedArray<byte>(checked(1 + (int)measured.Length + sizeof(ulong)));
        bytes[0] = StoredFormat.Current;
        measured.Serialize(new FixedWriter(bytes.AsMemory(1)));
        return WithChecksum(bytes);
    }

    /// <param name="bytes">What <see cref="Encode"/> gave.</param>
    /// <param name="subject">What they are, as the first words of an error.</param>
    /// <exception cref="InvalidDataException">They are damaged.</exception>
    /// <exception cref="StoreException">A newer release wrote them.</exception>
    public static T Decode<T>(ReadOnlyMemory<byte> bytes, string subject)
    {
        if (!IsWhole(bytes.Span))
            throw new InvalidDataException($"{subject} is damaged: its checksum does not match.");
        if (bytes.Span[0] > StoredFormat.Current)
            throw StoreException.NewerFormat(subject, bytes.Span[0]);
        if (bytes.Span[0] < StoredFormat.Current)
            throw new InvalidDataException($"{subject} has format {bytes.Span[0]}, and was never migrated.");

        try
        {
            return Model.Deserialize<T>(bytes[1..^sizeof(ulong)]);
        }
        catch (Exception failure)
            when (failure
                    is ProtoException
                        or EndOfStreamException
                        or ArithmeticException
                        or ArgumentException
                        or InvalidOperationException
            )
        {
            throw new InvalidDataException($"{subject} is damaged: {failure.Message}", failure);
        }
    }

    public static bool IsWhole(ReadOnlySpan<byte> bytes) =>
        bytes.Length > sizeof(ulong)
        && BinaryPrimitives.ReadUInt64LittleEndian(bytes[^sizeof(ulong)..])
            == XxHash3.HashToUInt64(bytes[..^sizeof(ulong)]);

    private static byte[] WithChecksum(byte[] bytes)
    {
        var checksum = XxHash3.HashToUInt64(bytes.AsSpan(..^sizeof(ulong)));
        BinaryPrimitives.WriteUInt64LittleEndian(bytes.AsSpan(^sizeof(ulong)), checksum);
        return bytes;
    }

    /// <summary>
    /// By the library's defaults a 0 is left out, and a list that is read is added to the one that is there. Either
    /// would let a field's starting value stand in place of the stored one.
    /// </summary>
    private static RuntimeTypeModel CreateModel()
    {
        var model = RuntimeTypeModel.Create();
        model.UseImplicitZeroDefaults = false;
        model.AfterApplyDefaultBehaviour += (_, added) =>
        {
            if (added.Type.IsGenericType && added.Type.GetGenericTypeDefinition() == typeof(RawArray<>))
            {
                added.MetaType.SerializerType = typeof(RawArraySerializer<>).MakeGenericType(
                    added.Type.GenericTypeArguments
                );
            }

            foreach (var field in added.MetaType.GetFields().Where(field => field.ItemType is not null))
            {
                field.OverwriteList = true;
                field.IsPacked = field.ItemType.IsPrimitive;
            }
        };

        // The library cannot reach the lanes of a vector.
        model.Add<Vector4>(applyDefaultBehaviour: false).Add("X", "Y", "Z", "W");
        model.SetSurrogate<Vector128<float>, Vector4>(Vector128.AsVector4, Vector128.AsVector128);
        return model;
    }

    /// <summary>
    /// Fills an array. Near the end, the library asks for more room than it uses, and is given a spare one.
    /// </summary>
    private sealed class FixedWriter(Memory<byte> rest) : IBufferWriter<byte>
    {
        private byte[]? spare;

        public Memory<byte> GetMemory(int sizeHint)
        {
            spare = sizeHint > rest.Length ? new byte[sizeHint] : null;
            return spare ?? rest;
        }

        public Span<byte> GetSpan(int sizeHint) => GetMemory(sizeHint).Span;

        public void Advance(int count)
        {
            spare?.AsMemory(0, count).CopyTo(rest);
            rest = rest[count..];
        }
    }
}

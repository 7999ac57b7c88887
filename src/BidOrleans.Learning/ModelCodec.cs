using System.Buffers.Binary;
using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using BidOrleans.Learning.Auto;
using BidOrleans.Learning.Paper;

namespace BidOrleans.Learning;

/// <summary>Snapshots and checkpoints as bytes: a format version, a kind, the body, and an XXH3 checksum of all three.</summary>
internal static class ModelCodec
{
    private const byte FormatVersion = 1;

    private enum Kind : byte
    {
        Linear = 1,
        Blend = 2,
        AutoCheckpoint = 3,
    }

    public static byte[] Encode(Snapshot snapshot) =>
        snapshot switch
        {
            LinearSnapshot linear => Seal(Kind.Linear, linear.Write),
            BlendSnapshot blend => Seal(Kind.Blend, blend.Write),
            _ => throw new ArgumentException(
                $"A {snapshot.Description} snapshot comes from settings, and is not stored.",
                nameof(snapshot)
            ),
        };

    public static byte[] Encode(Checkpoint checkpoint) => Seal(Kind.AutoCheckpoint, checkpoint.Write);

    public static Snapshot DecodeSnapshot(byte[] bytes)
    {
        using var reader = Open(bytes);
        return (Kind)reader.ReadByte() switch
        {
            Kind.Linear => LinearSnapshot.Read(reader),
            Kind.Blend => BlendSnapshot.Read(reader),
            _ => throw new InvalidDataException("The model is not a snapshot."),
        };
    }

    public static Checkpoint DecodeCheckpoint(byte[] bytes)
    {
        using var reader = Open(bytes);
        return (Kind)reader.ReadByte() == Kind.AutoCheckpoint
            ? AutoCheckpoint.Read(reader)
            : throw new InvalidDataException("The model is not a checkpoint.");
    }

    public static void WriteArray<T>(this BinaryWriter writer, T[] items)
        where T : unmanaged
    {
        writer.Write(items.Length);
        writer.Write(MemoryMarshal.AsBytes(items.AsSpan()));
    }

    public static T[] ReadArray<T>(this BinaryReader reader)
        where T : unmanaged
    {
        var length = reader.ReadInt32();
        if (length < 0 || (long)length * Unsafe.SizeOf<T>() > reader.BaseStream.Length - reader.BaseStream.Position)
            throw new InvalidDataException("The model ends in the middle of an array.");
        var items = GC.AllocateUninitializedArray<T>(length);
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(items.AsSpan()));
        return items;
    }

    private static byte[] Seal(Kind kind, Action<BinaryWriter> writeBody)
    {
        // Measured first, since a model is megabytes and a growing buffer would leave several times that as garbage.
        using var counter = new CountingStream();
        writeBody(new(counter));
        var bytes = new byte[2 + counter.Count + sizeof(ulong)];
        using var writer = new BinaryWriter(new MemoryStream(bytes));
        writer.Write(FormatVersion);
        writer.Write((byte)kind);
        writeBody(writer);
        writer.Write(XxHash3.HashToUInt64(bytes.AsSpan(..^sizeof(ulong))));
        return bytes;
    }

    private static BinaryReader Open(byte[] bytes)
    {
        var body = bytes.Length - sizeof(ulong);
        if (
            body < 2
            || BinaryPrimitives.ReadUInt64LittleEndian(bytes.AsSpan(body))
                != XxHash3.HashToUInt64(bytes.AsSpan(0, body))
        )
        {
            throw new InvalidDataException("The model is damaged: its checksum does not match.");
        }

        return bytes[0] == FormatVersion
            ? new(new MemoryStream(bytes, 1, body - 1))
            : throw new NotSupportedException(
                $"The model has format {bytes[0]}, from a newer release; this one reads format {FormatVersion}."
            );
    }

    private sealed class CountingStream : MemoryStream
    {
        public int Count { get; private set; }

        public override void Write(ReadOnlySpan<byte> buffer) => Count += buffer.Length;

        public override void Write(byte[] buffer, int offset, int count) => Count += count;

        public override void WriteByte(byte value) => Count++;
    }
}

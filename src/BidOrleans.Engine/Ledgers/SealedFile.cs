using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace BidOrleans.Engine.Ledgers;

/// <summary>A ledger's files as bytes: a format version, the body, and an XXH3 checksum of both.</summary>
internal static class SealedFile
{
    private const byte FormatVersion = 2;

    public static byte[] Seal(Action<BinaryWriter> writeBody)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(FormatVersion);
        writeBody(writer);
        writer.Write(XxHash3.HashToUInt64(bytes.GetBuffer().AsSpan(0, (int)bytes.Length)));
        return bytes.ToArray();
    }

    public static BinaryReader Open(byte[] bytes, string name)
    {
        var end = bytes.Length - sizeof(ulong);
        if (end < 1 || MemoryMarshal.Read<ulong>(bytes.AsSpan(end)) != XxHash3.HashToUInt64(bytes.AsSpan(0, end)))
            throw new InvalidDataException($"The file {name} is damaged: its checksum does not match.");
        if (bytes[0] > FormatVersion)
            throw StoreException.NewerFormat($"The file {name}", bytes[0]);
        return new(new MemoryStream(bytes, 1, end - 1));
    }
}

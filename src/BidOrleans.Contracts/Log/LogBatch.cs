using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using BidOrleans.Messages;

namespace BidOrleans.Log;

/// <summary>
/// One append to a campaign's log. It carries the totals so far, so a commit is a single write, and the log makes sense
/// from any batch on. As bytes: a format version, the three headers, the records, and an XXH3 checksum of them all.
/// </summary>
/// <param name="Totals">The counts after this batch.</param>
/// <param name="ExpiredBefore">Tickets older than this Unix millisecond are refused from here on.</param>
/// <param name="Import">The file that these records came from and its rows so far, or zeros.</param>
/// <param name="Records">In order of arrival.</param>
internal sealed record LogBatch(Totals Totals, long ExpiredBefore, ImportProgress Import, List<LogRecord> Records)
{
    /// <summary>Under the 4 MiB that every version of Azure's Append Block takes.</summary>
    public const int MaxBytes = 3 << 20;

    private const byte FormatVersion = 2;
    private static readonly int Overhead =
        1 + Unsafe.SizeOf<Totals>() + sizeof(long) + Unsafe.SizeOf<ImportProgress>() + sizeof(ulong);

    /// <summary>The ordinal of the first record that overrides none.</summary>
    public long FirstOrdinal() => Totals.Outcomes - Records.Count(record => !record.Overrides);

    public static LogBatch Decode(ReadOnlySpan<byte> bytes)
    {
        if (
            bytes.Length < 1 + sizeof(ulong)
            || MemoryMarshal.Read<ulong>(bytes[^sizeof(ulong)..]) != XxHash3.HashToUInt64(bytes[..^sizeof(ulong)])
        )
        {
            throw new InvalidDataException("A batch of the observation log is damaged: its checksum does not match.");
        }

        if (bytes[0] > FormatVersion)
        {
            throw new InvalidDataException(
                $"A batch of the observation log has format {bytes[0]}, from a newer release; this one reads format {FormatVersion}."
            );
        }

        var reader = new ByteReader(bytes[1..^sizeof(ulong)]);
        return new(
            reader.Read<Totals>(),
            reader.Read<long>(),
            reader.Read<ImportProgress>(),
            RecordCodec.Decode(reader.Take(reader.Remaining))
        );
    }

    public byte[] Encode()
    {
        var bytes = new byte[Overhead + RecordCodec.SizeOf(CollectionsMarshal.AsSpan(Records))];
        var writer = new ByteWriter(bytes);
        writer.Write(FormatVersion);
        writer.Write(Totals);
        writer.Write(ExpiredBefore);
        writer.Write(Import);
        foreach (ref readonly var record in CollectionsMarshal.AsSpan(Records))
            RecordCodec.Write(ref writer, record);
        writer.Write(XxHash3.HashToUInt64(bytes.AsSpan(..^sizeof(ulong))));
        return bytes;
    }
}

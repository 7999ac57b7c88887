using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using BidOrleans.Learning.Pacing;

namespace BidOrleans.Journal;

/// <summary>
/// One append to a campaign's log. It carries the totals so far, so a commit is a single write, and the log makes sense
/// from any batch on. As bytes: a format version, the headers, the lists, the records, and an XXH3 checksum of them
/// all.
/// </summary>
/// <param name="Totals">The counts after this batch.</param>
/// <param name="ExpiredBefore">
/// Format 1 refused tickets older than this Unix millisecond, and they stay refused.
/// </param>
/// <param name="Import">The file or the campaign that these records came from and its rows so far, or zeros.</param>
/// <param name="Records">In order of arrival.</param>
internal sealed record LogBatch(Totals Totals, long ExpiredBefore, ImportProgress Import, List<LogRecord> Records)
{
    /// <summary>Under the 4 MiB that every version of Azure's Append Block takes.</summary>
    public const int MaxBytes = 3 << 20;

    private const byte FormatVersion = 5;

    public SilenceTotals Silence { get; init; }

    public SourceTotals Sources { get; init; }

    public Horizons Horizons { get; init; }

    public Waiting Waiting { get; init; }

    /// <summary>Bids that silos counted and did not log.</summary>
    public BidCount[] Counts { get; init; } = [];

    /// <summary>
    /// Outcomes whose records a restored campaign no longer has, and that it must still know as repeats.
    /// </summary>
    public KnownOutcome[] Remembered { get; init; } = [];

    public Marks Marks { get; init; }

    public PacingMarks PacingMarks { get; init; }

    /// <summary>The zone of the campaign's days. Empty is UTC.</summary>
    public string TimeZone { get; init; } = "";

    /// <summary>Leases that were granted or closed.</summary>
    public Lease[] Leases { get; init; } = [];

    /// <summary>
    /// In a restored campaign's log, its <see cref="Journal.Books"/> as they were exported. They replace what the batches
    /// so far add up to.
    /// </summary>
    public byte[] Books { get; init; } = [];

    /// <summary>A <see cref="HoldoutBook"/> of the auctions that a silo has counted.</summary>
    public byte[] HoldoutAuctions { get; init; } = [];

    /// <summary>
    /// If above 0, the bills that were due by this time are no longer waited for. The totals already have that.
    /// </summary>
    public long BillsDueBy { get; init; }

    public Moment Moment { get; init; }

    /// <summary>An operator's correction of the spend. The totals already have it.</summary>
    public Adjustment? Adjustment { get; init; }

    public bool IsEmpty =>
        Records.Count == 0
        && Counts.Length == 0
        && Leases.Length == 0
        && HoldoutAuctions.Length == 0
        && Adjustment is null
        && BillsDueBy == 0;

    /// <summary>The spend that counts against a budget. Imported wins do not.</summary>
    public double LiveSpend => Math.Max(0, Totals.Spend - Sources.ImportedSpend);

    /// <summary>The same totals and horizons, with nothing added.</summary>
    public LogBatch Headers() =>
        this with
        {
            Records = [],
            Counts = [],
            Remembered = [],
            Leases = [],
            Books = [],
            HoldoutAuctions = [],
            Adjustment = null,
            BillsDueBy = 0,
        };

    /// <summary>The ordinal of the first record that overrides none.</summary>
    public long FirstOrdinal() => Totals.Outcomes - Records.Count(record => !record.Revision.Overrides);

    public long FirstLateWin() => Silence.LateWins - Records.Count(record => record.Revision.IsLateWin);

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
        var batch = new LogBatch(
            reader.Read<Totals>(),
            reader.Read<long>(),
            reader.Read<ImportProgress>(),
            Records: []
        );
        if (bytes[0] > 1)
        {
            batch = batch with
            {
                Silence = reader.Read<SilenceTotals>(),
                Sources = reader.Read<SourceTotals>(),
                Horizons = reader.Read<Horizons>(),
                Waiting = reader.Read<Waiting>(),
                Counts = Array.ConvertAll(reader.ReadArray<BareCount>(), count => count.With(forecast: default)),
                Remembered = reader.ReadArray<KnownOutcome>(),
                Marks = reader.Read<Marks>(),
                Leases = reader.ReadArray<Lease>(),
                Books = reader.ReadArray<byte>(),
                HoldoutAuctions = reader.ReadArray<byte>(),
            };
        }

        if (bytes[0] > 3)
        {
            batch = batch with
            {
                Moment = reader.Read<Moment>(),
                BillsDueBy = reader.Read<long>(),
                Counts =
                [
                    .. batch.Counts.Zip(reader.ReadArray<Forecast>(), (count, forecast) =>
                        count with
                        {
                            Forecast = forecast,
                        }
                    ),
                ],
                Adjustment = AdjustmentBook.Decode(reader.ReadArray<byte>()).FirstOrDefault(),
            };
        }

        return batch with
        {
            PacingMarks = bytes[0] > 4 ? reader.Read<PacingMarks>() : default,
            TimeZone = bytes[0] > 4 ? Encoding.UTF8.GetString(reader.ReadArray<byte>()) : "",
            Records = RecordCodec.Decode(reader.Take(reader.Remaining)),
        };
    }

    public byte[] Encode()
    {
        var counts = Array.ConvertAll(Counts, BareCount.Of);
        var forecasts = Array.ConvertAll(Counts, count => count.Forecast);
        var adjustment = Adjustment is null ? [] : AdjustmentBook.Encode([Adjustment]);
        var zone = Encoding.UTF8.GetBytes(TimeZone);
        var headers =
            Unsafe.SizeOf<Totals>()
            + sizeof(long)
            + Unsafe.SizeOf<ImportProgress>()
            + Unsafe.SizeOf<SilenceTotals>()
            + Unsafe.SizeOf<SourceTotals>()
            + Unsafe.SizeOf<Horizons>()
            + Unsafe.SizeOf<Waiting>()
            + Unsafe.SizeOf<Marks>()
            + Unsafe.SizeOf<PacingMarks>()
            + Unsafe.SizeOf<Moment>()
            + sizeof(long);
        var lists =
            ByteWriter.SizeOf(counts)
            + ByteWriter.SizeOf(forecasts)
            + ByteWriter.SizeOf(adjustment)
            + ByteWriter.SizeOf(zone)
            + ByteWriter.SizeOf(Remembered)
            + ByteWriter.SizeOf(Leases)
            + ByteWriter.SizeOf(Books)
            + ByteWriter.SizeOf(HoldoutAuctions);
        var bytes = new byte[
            1 + headers + lists + RecordCodec.SizeOf(CollectionsMarshal.AsSpan(Records)) + sizeof(ulong)
        ];
        var writer = new ByteWriter(bytes);
        writer.Write(FormatVersion);
        writer.Write(Totals);
        writer.Write(ExpiredBefore);
        writer.Write(Import);
        writer.Write(Silence);
        writer.Write(Sources);
        writer.Write(Horizons);
        writer.Write(Waiting);
        writer.WriteArray(counts);
        writer.WriteArray(Remembered);
        writer.Write(Marks);
        writer.WriteArray(Leases);
        writer.WriteArray(Books);
        writer.WriteArray(HoldoutAuctions);
        writer.Write(Moment);
        writer.Write(BillsDueBy);
        writer.WriteArray(forecasts);
        writer.WriteArray(adjustment);
        writer.Write(PacingMarks);
        writer.WriteArray(zone);
        foreach (ref readonly var record in CollectionsMarshal.AsSpan(Records))
            RecordCodec.Write(ref writer, record);
        writer.Write(XxHash3.HashToUInt64(bytes.AsSpan(..^sizeof(ulong))));
        return bytes;
    }
}

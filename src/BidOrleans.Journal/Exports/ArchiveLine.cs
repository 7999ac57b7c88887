using BidOrleans.Journal;

namespace BidOrleans.Archives;

/// <summary>
/// A line of an export, which is JSON Lines: first the format and the campaign, then its log a batch at a time,
/// and last the number of batches, so that a file which was cut short is known.
/// </summary>
internal sealed record ArchiveLine
{
    public const string FormatName = "bidorleans-export";
    public const int FormatVersion = 5;

    public string? Format { get; init; }

    public int? Version { get; init; }

    public CampaignArchive? Campaign { get; init; }

    public ArchivedBatch? Batch { get; init; }

    public long? Batches { get; init; }
}

/// <summary>A <see cref="LogBatch"/>. Version 1 has only the positional fields.</summary>
internal sealed record ArchivedBatch(
    Totals Totals,
    long ExpiredBefore,
    ImportProgress Import,
    ArchivedRecord[] Observations
)
{
    public SilenceTotals Silence { get; init; }

    public SourceTotals Sources { get; init; }

    public Horizons Horizons { get; init; }

    public Waiting Waiting { get; init; }

    public BidCount[]? Counts { get; init; }

    /// <summary><see cref="KnownOutcome"/>s, as they lie in memory.</summary>
    public byte[]? Remembered { get; init; }

    /// <summary>In the last batch: the campaign's <see cref="Journal.Books"/>.</summary>
    public byte[]? Books { get; init; }

    public static ArchivedBatch Of(LogBatch batch) =>
        new(batch.Totals, batch.ExpiredBefore, batch.Import, [.. batch.Records.Select(ArchivedRecord.Of)])
        {
            Silence = batch.Silence,
            Sources = batch.Sources,
            Horizons = batch.Horizons,
            Waiting = batch.Waiting,
            Counts = batch.Counts.Length == 0 ? null : batch.Counts,
            Remembered = batch.Remembered.Length == 0 ? null : KnownOutcome.ToBytes(batch.Remembered),
            Books = batch.Books.Length == 0 ? null : batch.Books,
        };

    public LogBatch ToBatch()
    {
        var records = Observations.Select(record =>
            record?.ToRecord() ?? throw new InvalidDataException("an observation is null")
        );
        return new(Totals, ExpiredBefore, Import, [.. records])
        {
            Silence = Silence,
            Sources = Sources,
            Horizons = Horizons,
            Waiting = Waiting,
            Counts = Counts ?? [],
            Remembered = KnownOutcome.FromBytes(Remembered),
            Books = Books is null ? [] : Journal.Books.Decode(Books).Encode(),
        };
    }
}

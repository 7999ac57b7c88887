using BidOrleans.Journal;

namespace BidOrleans.Archives;

/// <summary>
/// A line of an export, which is JSON Lines: first the format and the campaign, then its log a batch at a time, and
/// last the number of batches, so that a file which was cut short is known.
/// </summary>
internal sealed record ArchiveLine
{
    public const string FormatName = "bidorleans-export";

    public string? Format { get; init; }

    public int? Version { get; init; }

    public CampaignArchive? Campaign { get; init; }

    public ArchivedBatch? Batch { get; init; }

    public long? Batches { get; init; }
}

/// <summary>A copy of a <see cref="LogBatch"/>: its records as JSON, and all the rest of it as it is stored.</summary>
internal sealed record ArchivedBatch(byte[] Header, StoredRecord[] Observations)
{
    public static ArchivedBatch Of(LogBatch batch) =>
        new((batch with { Records = [] }).Encode(), StoredRecord.Of(batch.Records));
}

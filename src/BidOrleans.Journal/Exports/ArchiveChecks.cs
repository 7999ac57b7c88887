using BidOrleans.Journal;

namespace BidOrleans.Archives;

/// <summary>
/// An export is a file that anyone may have edited, so nothing in it reaches a campaign until it has passed these.
/// </summary>
internal static class ArchiveChecks
{
    /// <summary>Far more outcomes than any campaign has, and far from overflowing.</summary>
    private const long MaxOutcomes = 1L << 60;

    private const int LastYear = 9000;
    private const long LatestTime = 1L << 47;

    public static CampaignArchive CheckState(CampaignArchive? archive)
    {
        var state = archive?.State ?? throw new InvalidDataException("it holds no campaign");
        state.Settings.Validate();
        if (!IsInRange(state) || HasNulls(state) || (state.Model is null) != (archive.Snapshot is null))
            throw new InvalidDataException("its campaign's state is not sound");
        if (state.Pacing is { } pacing && pacing.Budget != Budget.None)
            pacing.Budget.Validate();
        return archive;
    }

    public static CampaignArchive CheckModels(CampaignArchive archive)
    {
        archive.State.Pacing?.ToPacer();
        if (archive.Snapshot is not null)
            ModelCodec.DecodeSnapshot(archive.Snapshot);
        if (archive.Checkpoint is not null)
            ModelCodec.DecodeCheckpoint(archive.Checkpoint);
        return archive;
    }

    public static List<LogRecord> CheckRecords(StoredRecord[] observations)
    {
        foreach (var record in observations)
        {
            if (record is null)
                throw new InvalidDataException("an observation is null");
            new Auction(record.Value, record.Floor, record.Features).Validate();
            if (!IsInRange(record))
                throw new InvalidDataException("an observation has a number that is out of range");
        }

        return StoredRecord.ToRecords(observations);
    }

    /// <summary><paramref name="before"/> is the batch before it, or null for the first.</summary>
    public static void CheckBatch(LogBatch batch, LogBatch? before)
    {
        var first = batch.FirstOrdinal();
        if (!batch.IsCopy || first is < 0 or > MaxOutcomes || first != (before?.Counters.Outcomes ?? first))
            throw new InvalidDataException("its batches do not follow one another");
        batch.Books?.Audit(batch.Totals);
    }

    private static bool IsInRange(StoredRecord record)
    {
        double[] prices =
        [
            record.Bid,
            record.Offered ?? 0,
            record.EarlierBid ?? 0,
            record.MinToWin ?? 0,
            record.SpendPerPrice ?? 1,
            record.Charge?.Price ?? 0,
        ];
        var areDeadlinesWrong =
            record.Deadlines?.ExpiresAt - record.Time is < 0 or > uint.MaxValue
            || record.Deadlines?.LossAt - record.Time > uint.MaxValue;
        return Array.TrueForAll(prices, Limits.IsPrice)
            && !areDeadlinesWrong
            && new Pick(record.Pick ?? 0).Rung < FactorLadder.Rungs
            && record is { Time: >= 0 and <= LatestTime, WinProbability: null or (>= 0 and <= 1) }
            && record is { Band: null or < BidTally.Bands, Route: null or < NoticeRoute.Bills }
            && record is { Exchange: null or <= ExchangeNumber.Greatest, Multiplier: null or (> 0 and <= 65504) };
    }

    private static bool IsInRange(CampaignState state) =>
        state is { Format: >= 1 and <= StoredFormat.Current, Incarnation: > 0, Fitted: >= 0 and < MaxOutcomes }
        && state is { History.Length: <= CampaignState.MaxHistory, Imports.Length: <= CampaignState.MaxImports }
        && state.Pacing?.HoldoutShare is null or (>= 0 and < 1)
        && state.BarredUntil == 0
        && state.FittedAt.Year <= LastYear;

    private static bool HasNulls(CampaignState state)
    {
        object?[] items =
        [
            .. state.History,
            .. state.Pacing?.Points ?? [],
            .. state.Features,
            .. state.FeatureNames,
            .. state.FitWarnings,
            .. state.Fallbacks,
            .. state.Outages,
            .. state.SilentChannels,
            .. state.Undone,
            .. state.Exchanges.Values,
        ];
        return items.Contains(null);
    }
}

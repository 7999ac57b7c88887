namespace BidOrleans.Engine.Status;

/// <summary>
/// Judges from a campaign's recent traffic whether it is wired rightly. It lives in memory, so after a restart it needs
/// a few hundred bids to find a fault again, and a fault that is mended is forgotten within about a thousand.
/// </summary>
internal sealed class WiringMonitor(TimeProvider clock)
{
    public static readonly Warning MixedUnits = new(
        WarningCodes.MixedUnits,
        "Spend mixes OpenRTB prices, which are for a thousand impressions, with plain ones, so it is in no one unit. Set cpm if all its prices are for a thousand, or give each kind its own campaign. Import past OpenRTB bids with --cpm."
    );

    private const int WindowEvents = 500;
    private const int SuspectWins = 50;
    public const int SuspectUnanswered = 300;

    /// <summary>A bid is taken to be unanswered only after this long.</summary>
    private static readonly TimeSpan AnswerTime = TimeSpan.FromSeconds(2);

    /// <summary>A campaign that has had outcomes before may be getting them in batches.</summary>
    private static readonly TimeSpan BatchTime = TimeSpan.FromMinutes(10);

    private readonly Queue<(long At, long Bids)> latestBids = new();
    private ValueJumps valueJumps = new(clock);
    private long incarnation;
    private TrafficTally current = new();
    private TrafficTally previous = new();

    // These count from the start of this activation.
    private long olderBids;
    private long allBids;
    private long behindOwnBid;
    private long notices;
    private long bidsSinceNotice;
    private long? unansweredSince;
    private long heardBefore;

    /// <summary>The share of the bids that had a chance, because none of the buyer's own was above them.</summary>
    public double LeadingShare => allBids == 0 ? 1 : 1 - ((double)behindOwnBid / allBids);

    public bool HasCpmBids => current.CpmBids + previous.CpmBids > 0;

    /// <summary>When a silo last told of a bid, or null if none has since the campaign came into memory.</summary>
    public DateTimeOffset? LastBidAt { get; private set; }

    public void Add(TrafficTally traffic, long campaignIncarnation, Counters sources)
    {
        if (incarnation != campaignIncarnation)
            Reset(campaignIncarnation);
        if (current.Events >= WindowEvents)
        {
            previous = current;
            current = new();
        }
        current.Add(traffic);
        LastBidAt = traffic.Bids > 0 ? clock.GetUtcNow() : LastBidAt;
        valueJumps.Add(traffic);
        allBids += traffic.Bids;
        behindOwnBid += traffic.BehindOwnBid;
        notices += traffic.Notices;
        latestBids.Enqueue((clock.GetTimestamp(), traffic.Bids));
        Age();

        var heard = sources.LiveWins + sources.LiveLosses;
        bidsSinceNotice = traffic.Notices > 0 || heard != heardBefore ? 0 : bidsSinceNotice + traffic.Bids;
        unansweredSince = bidsSinceNotice < SuspectUnanswered ? null : unansweredSince ?? clock.GetTimestamp();
        heardBefore = heard;
    }

    public IEnumerable<Warning> Warnings(
        CampaignState state,
        LedgerSummary counts,
        IReadOnlyList<LearnedFeature> learned
    )
    {
        if (incarnation != state.Incarnation)
            return [];
        Age();
        var recent = new TrafficTally();
        recent.Add(previous);
        recent.Add(current);
        Warning?[] found =
        [
            valueJumps.Warning,
            OnlyWins(state, counts),
            NoOutcomes(state, counts),
            .. TrafficWarnings.Of(recent, state),
            FeatureMismatch.Find(recent, learned, state.FeatureNames),
            MixesUnits(recent, counts.Last.Counters) ? MixedUnits : null,
        ];
        return found.OfType<Warning>();
    }

    private static bool MixesUnits(TrafficTally recent, Counters wins) =>
        recent.CpmBids + wins.CpmWins > 0 && recent.Bids - recent.CpmBids + wins.PlainWins > 0;

    /// <summary>A campaign that really wins nearly every auction has an outcome for nearly every bid.</summary>
    private Warning? OnlyWins(CampaignState state, LedgerSummary counts)
    {
        var sources = counts.Last.Counters;
        var usualRun = (double)(sources.LiveWins - counts.WinsInARow) / (sources.LiveLosses + 1);
        var isLongRun = counts.WinsInARow >= Math.Max(SuspectWins, 10 * usualRun);
        var hasUnreportedBids = olderBids - notices >= Math.Max(10, 0.02 * counts.WinsInARow);
        return state.Settings.LossAfterSeconds is null && isLongRun && hasUnreportedBids
            ? new(
                WarningCodes.OnlyWins,
                "Only wins are being reported, so the campaign believes that any bid wins and will bid ever lower. Report losses too, or set lossAfterSeconds."
            )
            : null;
    }

    /// <summary>Where silence is a loss, the same fault shows as a lack of wins.</summary>
    private Warning? NoOutcomes(CampaignState state, LedgerSummary counts)
    {
        var heard = counts.Last.Counters.LiveWins + counts.Last.Counters.LiveLosses;
        var isOverdue =
            unansweredSince is { } since && clock.GetElapsedTime(since) > (heard == 0 ? AnswerTime : BatchTime);
        var countsSilence = state.Settings.LossAfterSeconds is not null || counts.Last.Counters.TrackedBids > 0;
        return isOverdue && heard == heardBefore && !countsSilence
            ? new(
                WarningCodes.NoOutcomes,
                $"No outcome has come for the last {bidsSinceNotice:N0} bids, so nothing is learned and no spend is counted. Unless they are only late, report each ticket's outcome, or check that the exchange can reach PublicUrl."
            )
            : null;
    }

    private void Age()
    {
        while (latestBids.TryPeek(out var oldest) && clock.GetElapsedTime(oldest.At) > AnswerTime)
            olderBids += latestBids.Dequeue().Bids;
    }

    private void Reset(long campaignIncarnation)
    {
        incarnation = campaignIncarnation;
        current = new();
        previous = new();
        latestBids.Clear();
        LastBidAt = null;
        valueJumps = new(clock);
        olderBids = allBids = behindOwnBid = notices = bidsSinceNotice = heardBefore = 0;
    }
}

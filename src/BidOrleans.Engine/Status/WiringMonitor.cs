namespace BidOrleans.Engine.Status;

/// <summary>
/// Judges from a campaign's recent traffic whether it is wired rightly. It lives in memory, so after a restart it needs a
/// few hundred bids to find a fault again, and a fault that is mended is forgotten within about a thousand.
/// </summary>
internal sealed class WiringMonitor(TimeProvider clock)
{
    public static readonly Warning MixedUnits = new(
        WarningCodes.MixedUnits,
        "Spend mixes OpenRTB prices, which are for a thousand impressions, with plain ones, so it is in no one unit. Set cpm if all its prices are for a thousand, or give each kind its own campaign. Import past OpenRTB bids with --cpm."
    );

    private const int WindowEvents = 500;
    private const int FewestToJudge = 20;
    private const int SuspectWins = 50;
    private const int SuspectUnanswered = 300;

    /// <summary>A bid is taken to be unanswered only after this long.</summary>
    private static readonly TimeSpan AnswerTime = TimeSpan.FromSeconds(2);

    /// <summary>A campaign that has had outcomes before may be getting them in batches.</summary>
    private static readonly TimeSpan BatchTime = TimeSpan.FromMinutes(10);

    private readonly Queue<(long At, long Bids)> latestBids = new();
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

    public void Add(TrafficTally traffic, long campaignIncarnation, SourceTotals sources)
    {
        if (incarnation != campaignIncarnation)
            Reset(campaignIncarnation);
        if (current.Events >= WindowEvents)
        {
            previous = current;
            current = new();
        }
        current.Add(traffic);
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
            OnlyWins(state, counts),
            NoOutcomes(state, counts),
            UnbilledWins(recent),
            UnreplacedMacros(recent),
            UnshadedBids(recent),
            NearMisses(recent),
            NoBaseline(recent),
            FeatureMismatch.Find(recent, learned, state.FeatureNames),
            MixesUnits(recent, counts.Last.Sources) ? MixedUnits : null,
        ];
        return found.OfType<Warning>();
    }

    private static Warning? UnbilledWins(TrafficTally recent) =>
        recent.UntimedBilledBids < FewestToJudge
        || recent.Notices >= 0.8 * recent.Bids
        || recent.Bids < SuspectUnanswered
        || recent.Notices == 0
            ? null
            : new(
                WarningCodes.UnbilledWins,
                "On this exchange only a billing notice is a win, and many bids get no notice at all, so bids that a later auction beat are never learned as losses. Set lossAfterSeconds to a little more than your slowest billing notice."
            );

    private static Warning? UnreplacedMacros(TrafficTally recent) =>
        recent.UnreplacedMacros < Math.Max(FewestToJudge, 0.02 * recent.Notices)
            ? null
            : new(
                WarningCodes.UnreplacedMacros,
                $"{recent.UnreplacedMacros:N0} of the last {recent.Notices:N0} notices came with their price macro unreplaced, so those prices are not learned. Shade with ?exchange=NAME, and name this exchange's own macros in its profile, or none."
            );

    /// <summary>An auction that says it is not first price is no fault.</summary>
    private static Warning? UnshadedBids(TrafficTally recent)
    {
        var faults = recent.Unshaded.Where(pair => pair.Key != NoBid.NotFirstPrice).ToList();
        var unshaded = faults.Sum(pair => pair.Value);
        if (unshaded < Math.Max(FewestToJudge, 0.1 * (unshaded + recent.Bids)))
            return null;
        var reason = faults.MaxBy(pair => pair.Value).Key;
        var mend = reason switch
        {
            NoBid.NoAuctionType =>
                "Their requests have no 'at', which means second price. If they are first price, set AuctionType to 1 in the exchange's profile.",
            NoBid.OtherCurrency => "Bid in the campaign's currency, and give OpenRtb:Rates for floors in any other.",
            _ => "Check that each bid's impid, dealid and dur match its request.",
        };
        return new(
            WarningCodes.UnshadedBids,
            $"{unshaded:N0} of the last {unshaded + recent.Bids:N0} bids could not be shaded, most of them as '{reason}'. {mend}"
        );
    }

    private static Warning? NearMisses(TrafficTally recent) =>
        recent.NearMisses.Count == 0
            ? null
            : new(
                WarningCodes.NearMissField,
                $"Requests have a field that is being ignored: {string.Join("; ", recent.NearMisses.Order().Take(5))}."
            );

    private static Warning? NoBaseline(TrafficTally recent) =>
        recent.WithoutBaseline < Math.Max(FewestToJudge, 0.1 * recent.Bids)
            ? null
            : new(
                WarningCodes.NoBaseline,
                "Many auctions come with no baselineBid, and the holdout has no factor. They are left out of the holdout, and in shadow mode they are bid their full value. Send baselineBid, or set the factor."
            );

    private static bool MixesUnits(TrafficTally recent, SourceTotals wins) =>
        recent.CpmBids + wins.CpmWins > 0 && recent.Bids - recent.CpmBids + wins.PlainWins > 0;

    /// <summary>A campaign that really wins nearly every auction has an outcome for nearly every bid.</summary>
    private Warning? OnlyWins(CampaignState state, LedgerSummary counts)
    {
        var sources = counts.Last.Sources;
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
        var heard = counts.Last.Sources.LiveWins + counts.Last.Sources.LiveLosses;
        var isOverdue =
            unansweredSince is { } since && clock.GetElapsedTime(since) > (heard == 0 ? AnswerTime : BatchTime);
        var countsSilence = state.Settings.LossAfterSeconds is not null || counts.Last.Silence.Bids > 0;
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
        olderBids = allBids = behindOwnBid = notices = bidsSinceNotice = heardBefore = 0;
    }
}

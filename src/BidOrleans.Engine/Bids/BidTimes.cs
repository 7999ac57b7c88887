namespace BidOrleans.Engine.Bids;

/// <summary>
/// The waits for a bid's notices and its bill that its campaign, its exchange and its impression state. They are where
/// the waits start, and what is learned of the exchange may lengthen them.
/// </summary>
internal readonly struct BidTimes(CampaignSettings campaign, BidMessage auction)
{
    /// <summary>A notice takes a moment to come after its ad is shown.</summary>
    private const double SlackSeconds = 1;

    private const double UsualBillSeconds = 3600;

    private readonly OfferTerms? offer = auction.Offer;

    /// <summary>Whether its silence means nothing, as its exchange's profile may say.</summary>
    public bool IgnoresSilence { get; } = auction.IsReplayed || auction.Offer?.LossAfterSeconds == 0;

    /// <summary>
    /// The least milliseconds for which it holds its price, if it has no notice. Where a win is heard only when the ad
    /// is shown, a seller's <c>exp</c> lengthens this, but not the wait of fits, which one slow impression would hold
    /// up for all.
    /// </summary>
    public long Reservation
    {
        get
        {
            var ofSeller = offer is { Route: not NoticeRoute.Auction, Expiry: { } expiry }
                ? RoundedUp(expiry + SlackSeconds)
                : 0;
            var seconds = IgnoresSilence ? campaign.FeedbackWindowSeconds : WinSeconds ?? 0;
            return (long)Math.Ceiling(1000 * Math.Max(seconds, ofSeller));
        }
    }

    private double? LossSeconds =>
        IgnoresSilence || (campaign.LossAfterSeconds ?? offer?.LossAfterSeconds) is not { } seconds
            ? null
            : Math.Min(seconds, campaign.FeedbackWindowSeconds);

    private double? WinSeconds =>
        offer is { Route: NoticeRoute.Auction, WinWithinSeconds: { } seconds } && !IgnoresSilence
            ? Math.Min(seconds, LossSeconds ?? campaign.FeedbackWindowSeconds)
            : LossSeconds;

    /// <summary>A ticket is good for at least as long as its money is waited on.</summary>
    public Deadlines DeadlinesAt(long bidTime)
    {
        var deadlines = Deadlines.For(bidTime, new(campaign.FeedbackWindowSeconds, WinSeconds));
        if (offer is null)
            return deadlines;

        var isBilled = offer.MayPassBack || offer.Rules.HasFlag(NoticeRules.BillFollows);
        var billSeconds = offer.Expiry ?? offer.BillWithinSeconds ?? LossSeconds ?? UsualBillSeconds;
        deadlines = deadlines with
        {
            BillWait = isBilled ? (ushort)Math.Min(Math.Ceiling(billSeconds + SlackSeconds), ushort.MaxValue) : default,
        };
        var lastNotice = Math.Max(bidTime + Reservation, isBilled ? deadlines.BillDue(bidTime) : 0);
        return deadlines with { ExpiresAt = Math.Max(deadlines.ExpiresAt, lastNotice) };
    }

    /// <summary>To four binary digits, since a silo keeps an allowance for each wait.</summary>
    private static double RoundedUp(double seconds)
    {
        var step = Math.Max(1, Math.ScaleB(1, Math.ILogB(seconds) - 3));
        return step * Math.Ceiling(seconds / step);
    }
}

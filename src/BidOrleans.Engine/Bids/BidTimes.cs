namespace BidOrleans.Engine.Bids;

/// <summary>How long a bid's notices and its bill are waited for, by its campaign, its exchange and its impression.</summary>
internal static class BidTimes
{
    /// <summary>A notice takes a moment to come after its ad is shown.</summary>
    private const double SlackSeconds = 1;

    private const double UsualBillSeconds = 3600;

    public static TimeSettings Of(CampaignView campaign, OfferTerms? offer)
    {
        var times = campaign.Settings.Times;
        if (offer is null)
            return times;
        times = times.On(offer.LossAfterSeconds);
        var hasBudget = campaign.Settings.Budget is not null;
        // A win that cannot be heard must not free its money by silence.
        if (hasBudget && offer.Rules.HasFlag(NoticeRules.Unwired) && !campaign.RelaysWins)
            times = times with { LossAfterSeconds = null };
        if (offer.Expiry is not { } expiry)
            return times;
        var lastNotice = RoundedUp(expiry + SlackSeconds);
        // Where a win notice comes at once and no money is held, learning need not wait.
        var mustWait = hasBudget || offer.Rules.HasFlag(NoticeRules.WinsOnBill);
        return new(
            Math.Max(times.FeedbackWindowSeconds, lastNotice),
            mustWait && times.LossAfterSeconds < lastNotice ? lastNotice : times.LossAfterSeconds
        );
    }

    /// <inheritdoc cref="Deadlines.BillWait"/>
    public static ushort BillWait(TimeSettings times, OfferTerms? offer)
    {
        if (offer is null || !(offer.MayPassBack || offer.Rules.HasFlag(NoticeRules.BillFollows)))
            return 0;
        var seconds = offer.Expiry ?? offer.BillWithinSeconds ?? times.LossAfterSeconds ?? UsualBillSeconds;
        return (ushort)Math.Min(Math.Ceiling(seconds + SlackSeconds), ushort.MaxValue);
    }

    /// <summary>To four binary digits, since a silo keeps an allowance for each wait.</summary>
    private static double RoundedUp(double seconds)
    {
        var step = Math.Max(1, Math.ScaleB(1, Math.ILogB(seconds) - 3));
        return step * Math.Ceiling(seconds / step);
    }
}

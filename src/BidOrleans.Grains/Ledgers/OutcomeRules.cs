namespace BidOrleans.Grains.Ledgers;

/// <summary>Decides whether an outcome counts. This is the rule by which a late or repeated win counts once, until its ticket expires.</summary>
/// <param name="Now">The time, in Unix milliseconds.</param>
/// <param name="Horizons">What the campaign has forgotten.</param>
/// <param name="ExpiredBefore">What it had forgotten under format 1, by the time of the bid.</param>
internal readonly record struct OutcomeRules(long Now, Horizons Horizons, long ExpiredBefore)
{
    /// <summary>Returns what to tell the sender, and the record to log, if the outcome adds anything to what is <paramref name="known"/>.</summary>
    public (Disposition Disposition, LogRecord? Logged) Judge(in LogRecord outcome, KnownOutcome? known)
    {
        if (HasExpired(outcome))
            return (Disposition.Expired, null);
        if (known is not { } earlier)
            return Accept(outcome, earlier: null);
        if (!KnownOutcome.Of(outcome).AddsTo(earlier))
            return (Disposition.Duplicate, null);

        // A repeat that adds a price is logged for the price, and still counts as a duplicate.
        if (earlier.Kind == outcome.Kind)
            return (Disposition.Duplicate, ToLogged(Merge(outcome, earlier), earlier));

        // By the order of OutcomeKind, a win overrides a loss, and a loss on price overrides any other loss.
        return Accept(AtPlacedPrice(outcome, earlier), earlier);
    }

    /// <summary>What the earlier outcome said of the price that was really placed still holds.</summary>
    private static LogRecord AtPlacedPrice(in LogRecord outcome, in KnownOutcome known) =>
        known.IsPlaced && !outcome.IsPlaced ? outcome.PlacedAt(known.Bid).With(outcome.Kind, outcome.Price) : outcome;

    /// <summary>A repeat keeps whichever prices were known first, and adds the others.</summary>
    private static LogRecord Merge(in LogRecord repeat, in KnownOutcome known)
    {
        var bid = known.IsPlaced ? known.Bid : repeat.Bid;
        var merged = repeat with
        {
            Bid = bid,
            IsPlaced = known.IsPlaced || repeat.IsPlaced,
            EarlierBid = repeat.Kind == OutcomeKind.Win ? known.Bid : null,
        };
        return merged with { Price = double.IsNaN(known.Price) ? repeat.Price : known.Price };
    }

    private (Disposition, LogRecord?) Accept(in LogRecord outcome, KnownOutcome? earlier) =>
        (outcome.DroppedPrice ? Disposition.AcceptedWithoutPrice : Disposition.Accepted, ToLogged(outcome, earlier));

    private bool HasExpired(in LogRecord outcome)
    {
        if (outcome.Deadlines.HasExpired(Now) || outcome.Deadlines.ExpiresAt < Horizons.Wins)
            return true;
        if (outcome.Time < ExpiredBefore)
            return true;
        return outcome.Kind != OutcomeKind.Win && AreLossesRefused(outcome);
    }

    private bool AreLossesRefused(in LogRecord outcome) =>
        outcome.Deadlines.ExpiresAt < Horizons.Losses && outcome.Time <= Horizons.LossesBidBy;

    /// <summary>Marks a record with what it replaces, and with how fits are to read it. None of that changes what it costs.</summary>
    private LogRecord ToLogged(in LogRecord outcome, KnownOutcome? earlier)
    {
        // A bid whose silence was tracked teaches through the silo's sample of such bids, if at all. And where losses
        // that are this late are refused, to learn from the wins would be to hear one side.
        var isNewObservation = !outcome.IsSilenceTracked && earlier is null && !AreLossesRefused(outcome);
        var isLateWin = outcome.Kind == OutcomeKind.Win && WasTakenForLoss(outcome, earlier?.Kind);
        var logged = outcome with
        {
            Before = earlier?.Kind,
            EarlierPrice = outcome.Arm.Arm == Arm.Shadow && earlier?.Price >= 0 ? earlier.Value.Price : null,
            Overrides = !isNewObservation,
            IsLateWin = isLateWin,
        };

        var isReadByFits = isNewObservation || isLateWin;
        return isReadByFits ? logged : logged with { Auction = outcome.Auction with { Features = default } };
    }

    /// <summary>Whether a fit may already have learned this bid as a loss, and so must be put right.</summary>
    private bool WasTakenForLoss(in LogRecord win, OutcomeKind? before)
    {
        if (before == OutcomeKind.Win)
            return false;
        if (win.IsSilenceTracked)
            return win.IsSampled && win.Deadlines.IsOverdue(Now);
        return before == OutcomeKind.Silence ? win.Deadlines.IsOverdue(Now) : before is not null;
    }
}

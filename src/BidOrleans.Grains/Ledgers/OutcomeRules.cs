namespace BidOrleans.Grains.Ledgers;

/// <summary>Decides whether an outcome counts. This is the rule by which a win counts once, however late and however often it comes.</summary>
/// <param name="Now">The time, in Unix milliseconds.</param>
/// <param name="Horizons">What the campaign has forgotten.</param>
/// <param name="ExpiredBefore">What it had forgotten under format 1, by the time of the bid.</param>
internal readonly record struct OutcomeRules(long Now, Horizons Horizons, long ExpiredBefore)
{
    /// <summary>Returns what to tell the sender, and the record to log, if the outcome adds anything to what is <paramref name="known"/>.</summary>
    public (Fate Fate, LogRecord? Logged) Judge(in LogRecord outcome, KnownOutcome? known)
    {
        if (HasExpired(outcome))
            return (Fate.Expired, null);
        if (known is { } earlier && !KnownOutcome.Of(outcome).AddsTo(earlier))
            return (Fate.Duplicate, null);

        if (known is { } repeated && repeated.Kind == outcome.Kind)
            return (Fate.Duplicate, ToLogged(Merge(outcome, repeated), repeated.Kind));
        return (outcome.DroppedPrice ? Fate.AcceptedWithoutPrice : Fate.Accepted, ToLogged(outcome, known?.Kind));
    }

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

    private bool HasExpired(in LogRecord outcome)
    {
        if (outcome.Deadlines.HasExpired(Now) || outcome.Deadlines.ExpiresAt < Horizons.Wins)
            return true;
        if (outcome.Time < ExpiredBefore)
            return true;
        return outcome.Kind != OutcomeKind.Win && AreLossesRefused(outcome);
    }

    private bool AreLossesRefused(in LogRecord outcome) => outcome.Deadlines.ExpiresAt < Horizons.Losses;

    private LogRecord ToLogged(in LogRecord outcome, OutcomeKind? before)
    {
        // A counted bid teaches through its sample, if at all. And where losses that are this late are refused, to learn
        // from the wins would be to hear one side.
        var isOwnLesson = !outcome.IsCounted && before is null && !AreLossesRefused(outcome);
        var isLateWin = outcome.Kind == OutcomeKind.Win && WasTakenForLoss(outcome, before);
        var logged = outcome with { Before = before, Overrides = !isOwnLesson, IsLateWin = isLateWin };

        // No fit reads the features of the rest.
        return isOwnLesson || isLateWin
            ? logged
            : logged with
            {
                Auction = outcome.Auction with { Features = default },
            };
    }

    private bool WasTakenForLoss(in LogRecord win, OutcomeKind? before)
    {
        if (before == OutcomeKind.Win)
            return false;
        if (win.IsCounted)
            return win.IsSampled && win.Deadlines.IsOverdue(Now);
        return before == OutcomeKind.Silence ? win.Deadlines.IsOverdue(Now) : before is not null;
    }
}

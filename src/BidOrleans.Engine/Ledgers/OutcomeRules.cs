namespace BidOrleans.Engine.Ledgers;

/// <summary>
/// Decides whether an outcome counts. This is the rule by which a late or repeated win counts once, until its ticket
/// expires.
/// </summary>
/// <param name="Now">The time, in Unix milliseconds.</param>
/// <param name="Horizons">What the campaign has forgotten.</param>
/// <param name="Unbilled">Says whose bills are no longer waited for.</param>
/// <param name="ReadTo">A fit may have read the bids up to this time.</param>
internal readonly record struct OutcomeRules(long Now, Horizons Horizons, UnbilledBook Unbilled, long ReadTo)
{
    /// <summary>
    /// The records of a commit that are to be logged. It fills in each one's disposition, and adds to what is known.
    /// </summary>
    public List<LogRecord> JudgeAll(
        List<LogRecord> records,
        ToldBids told,
        Dictionary<ulong, KnownOutcome> known,
        Disposition[] dispositions
    )
    {
        var logged = new List<LogRecord>(records.Count);
        var sampled = new HashSet<ulong>();
        for (var i = 0; i < records.Count; i++)
        {
            var record = records[i];
            if (record.Kind == OutcomeKind.Silence)
            {
                if (!told.HasSample(record.Issued.BidId) && sampled.Add(record.Issued.BidId))
                    logged.Add(record);
                continue;
            }

            (dispositions[i], var toLog) = Judge(
                record,
                known.TryGetValue(record.Issued.BidId, out var earlier) ? earlier : null
            );
            if (toLog is null)
                continue;

            known[record.Issued.BidId] = KnownOutcome.Of(toLog.Value);
            logged.Add(toLog.Value);
        }

        return logged;
    }

    /// <summary>
    /// Returns what to tell the sender, and the record to log, if the outcome adds anything to what is
    /// <paramref name="known"/>.
    /// </summary>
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
        known.IsPlaced && !outcome.IsPlaced
            ? LogRecord.Of(outcome.Issued, outcome.Kind, outcome.Heard.MinToWin, known.Bid)
            : outcome;

    /// <summary>
    /// A repeat keeps whichever prices were known first, and adds the others. What a win cost goes by
    /// <see cref="Charge.Outranks"/>.
    /// </summary>
    private static LogRecord Merge(in LogRecord repeat, in KnownOutcome known)
    {
        var heard = repeat.Heard with
        {
            PlacedPrice = known.PlacedPrice ?? repeat.Heard.PlacedPrice,
            MinToWin = double.IsNaN(known.Price) ? repeat.Heard.MinToWin : known.Price,
            Charge = repeat.Heard.Charge.Or(known.Charge),
            AwaitsBill = known.AwaitsBill && (repeat.Heard.AwaitsBill || repeat.Kind != OutcomeKind.Win),
        };
        return repeat with
        {
            Heard = heard,
            Revision = new() { EarlierBid = repeat.Kind == OutcomeKind.Win ? known.Bid : null },
        };
    }

    private (Disposition, LogRecord?) Accept(in LogRecord outcome, KnownOutcome? earlier) =>
        (
            outcome.Heard.IsContradicted ? Disposition.AcceptedWithoutPrice : Disposition.Accepted,
            ToLogged(outcome, earlier)
        );

    private bool HasExpired(in LogRecord outcome)
    {
        if (outcome.Issued.Deadlines.HasExpired(Now) || outcome.Issued.Deadlines.ExpiresAt < Horizons.Wins)
            return true;
        return outcome.Kind != OutcomeKind.Win && AreLossesRefused(outcome);
    }

    private bool AreLossesRefused(in LogRecord outcome) =>
        outcome.Issued.Deadlines.ExpiresAt < Horizons.Losses && outcome.Issued.Time <= Horizons.LossesBidBy;

    /// <summary>Marks a record with what it replaces, and with how fits are to read it.</summary>
    private LogRecord ToLogged(in LogRecord outcome, KnownOutcome? earlier)
    {
        // A bid whose silence was tracked teaches through the silo's sample of such bids, if at all. A win does not
        // teach either if a loss that came as late would be refused, since that would bias the model.
        var isNewObservation = !outcome.Issued.IsSilenceTracked && earlier is null && !AreLossesRefused(outcome);
        var isLateWin = outcome.Kind == OutcomeKind.Win && WasTakenForLoss(outcome, earlier?.Kind);
        var isBillWatched =
            outcome.Issued.Deadlines.BillWait > 0
            && !Unbilled.HasLetStand(outcome.Issued.Exchange, outcome.Issued.BillDue);
        var revision = outcome.Revision with
        {
            Before = earlier?.Kind,
            EarlierPrice = outcome.Issued.Arm.Arm == Arm.Shadow && earlier?.Price >= 0 ? earlier.Value.Price : null,
            Overrides = !isNewObservation,
            IsLateWin = isLateWin,
            AwaitedBill = earlier?.AwaitsBill == true && isBillWatched,
            IsPastBilling = isBillWatched && Unbilled.HasReleased(outcome.Issued.Exchange, outcome.Issued.BillDue),
        };

        var isReadByFits = isNewObservation || isLateWin;
        var auction = isReadByFits ? outcome.Issued.Auction : outcome.Issued.Auction with { Features = default };
        return outcome with
        {
            Issued = outcome.Issued with { Auction = auction },
            Heard = outcome.Heard with { AwaitsBill = outcome.Heard.AwaitsBill && isBillWatched },
            Revision = revision,
        };
    }

    /// <summary>Whether a fit may already have learned this bid as a loss, and so must be put right.</summary>
    private bool WasTakenForLoss(in LogRecord win, OutcomeKind? before)
    {
        if (before == OutcomeKind.Win)
            return false;
        if (win.Issued.IsSilenceTracked)
            return win.Issued.IsSampled && win.Issued.Time <= ReadTo;
        return before is not null;
    }
}

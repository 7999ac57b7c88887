using BidOrleans.Learning.Auto;

namespace BidOrleans.Engine.Training;

/// <summary>
/// Says when a campaign's next fit is due, and what it reads. A fit reads only settled outcomes, those whose time for a
/// notice has passed, so that quick wins do not get ahead of slow losses.
/// </summary>
/// <param name="State">The campaign.</param>
/// <param name="Schedule">Its episodes.</param>
/// <param name="Silo">The paces that the operator has set.</param>
/// <param name="Now">In Unix milliseconds.</param>
internal readonly record struct FitPlanner(CampaignState State, FitSchedule Schedule, SiloSettings Silo, long Now)
{
    // A fit that wrote more than the first rests for a least interval for each further so many bytes.
    private const long SmallModelBytes = 256 << 10;
    private const long BytesPerInterval = 40 << 10;

    /// <summary>
    /// The rest is cut short by outcomes that add this share to what has been learned, since a new model then pays.
    /// </summary>
    private const double GrowthWorthAFit = 0.25;

    /// <summary>Where it is dear to correct them, late wins wait until they are this share of all wins.</summary>
    private const double LateShareWorthAFit = 0.05;

    /// <summary>How many settled outcomes bring a fit now.</summary>
    public long DueAt
    {
        get
        {
            var worthAFit = State.Fitted + (long)Math.Min(GrowthWorthAFit * State.Fitted, AutoPolicy.LargestFit);
            return IsResting ? Math.Max(EpisodeEnd, worthAFit) : EpisodeEnd;
        }
    }

    private long EpisodeEnd => Schedule.EpisodeEnd(State.Fitted, State.FreshFor);

    private bool IsMember => State.Settings.Market is not null;

    private bool NeedsRepair => State is { DamagedModel: { } file, RepairTried: false } && file == State.Model?.File;

    /// <summary>A time in the future was written by a clock that was wrong, and is taken as long past.</summary>
    private long LastFitAt => State.FittedAt.ToUnixTimeMilliseconds() is var at && at <= Now + 2000 ? at : 0;

    private long RestEnd
    {
        get
        {
            var intervals = Schedule.RefitsByTime
                ? Math.Max(0, State.FitBytes - SmallModelBytes) / (double)BytesPerInterval
                : 0;
            var rest = (long)(1000 * Silo.MinFitIntervalSeconds * intervals);
            return rest == 0 ? 0 : LastFitAt + rest;
        }
    }

    private bool IsResting => Now < RestEnd;

    /// <summary>When whatever is new brings a fit, however little it is.</summary>
    private long StaleAt
    {
        get
        {
            var seconds = IsMember
                ? Math.Min(MemberSchedule.PatienceSeconds(State.MarketOutcomes), Silo.RefitAfterSeconds)
                : Silo.RefitAfterSeconds;
            return Math.Max(RestEnd, Math.Min(LastFitAt, Now) + (long)(1000 * seconds));
        }
    }

    public static FitPlanner Of(CampaignStore owner, Surroundings silo) =>
        new(owner.State, owner.Schedule, silo.Settings, silo.Clock.Now);

    /// <summary>Whether a fit is due, or will be when the outcomes that have come are settled.</summary>
    public bool IsWanted(LedgerState ledger) =>
        NeedsRepair || ledger.Last.Counters.Outcomes >= DueAt || (!IsResting && AreLateWinsDue(ledger));

    /// <summary>Whether time alone will bring a fit.</summary>
    public bool IsInSight(LedgerState ledger) => HasLateWins(ledger) || HasOutcomesToFitByTime(ledger);

    public TrainingPlan Plan(LedgerState ledger)
    {
        var dueTime = DueTime(ledger);
        if (dueTime > Now)
        {
            return dueTime == long.MaxValue
                ? TrainingPlan.Nothing
                : new(Order: null, TimeSpan.FromMilliseconds(dueTime - Now));
        }

        return new(Order(ledger), Wait: null);
    }

    /// <summary>The earliest time at which any of the reasons for a fit holds, if no more outcomes come.</summary>
    private long DueTime(LedgerState ledger)
    {
        if (NeedsRepair)
            return Now;
        var due = SettledAt(ledger, DueAt);
        due = Math.Min(due, Math.Max(RestEnd, SettledAt(ledger, EpisodeEnd)));
        if (HasOutcomesToFitByTime(ledger))
            due = Math.Min(due, Math.Max(StaleAt, SettledAt(ledger, State.Fitted + 1)));
        if (HasLateWins(ledger))
            due = Math.Min(due, AreLateWinsDue(ledger) ? RestEnd : StaleAt);
        return due;
    }

    private long SettledAt(LedgerState ledger, long outcomes) =>
        ledger.Last.Counters.Outcomes < outcomes
            ? long.MaxValue
            : ledger.Index.SettledAt(State.Fitted, outcomes, ledger.NoticesAt(Now));

    /// <summary>A first model needs a whole episode.</summary>
    private bool HasOutcomesToFitByTime(LedgerState ledger) =>
        Schedule.RefitsByTime && (State.Fitted > 0 || IsMember) && ledger.Last.Counters.Outcomes > State.Fitted;

    private bool HasLateWins(LedgerState ledger) =>
        State.Fitted > 0 && ledger.Last.Counters.LateWins > State.LateWinsFitted;

    private bool AreLateWinsDue(LedgerState ledger)
    {
        var lateWins = ledger.Last.Counters.LateWins - State.LateWinsFitted;
        var areMany = lateWins >= LateShareWorthAFit * Math.Min(ledger.Last.Totals.Purchases.Wins, State.Fitted);
        return HasLateWins(ledger) && (areMany || Schedule.RevisesCheaply(State.Fitted));
    }

    private FitOrder Order(LedgerState ledger)
    {
        var index = ledger.Index;
        var (from, to) = Schedule.FitRange(State.Fitted, index.Settled(State.Fitted, ledger.NoticesAt(Now)));
        var takesLateWins = State.Fitted == 0 || AreLateWinsDue(ledger) || Now >= StaleAt;
        var lateWins = takesLateWins ? ledger.Last.Counters.LateWins - State.LateWinsFitted : 0;
        return new(
            Campaign: State.ToView(),
            State.Checkpoint,
            State.Fitted,
            To: Math.Max(State.Fitted, to),
            Whole: index.PlaceOf(from),
            Recent: index.PlaceOf(Math.Max(from, State.Fitted))
        )
        {
            LateWinsFrom = index.PlaceOfLateWin(State.LateWinsFitted),
            LateWinsTo = State.LateWinsFitted + Math.Clamp(lateWins, 0, AutoPolicy.LargestFit),
            NewestFittedBid = index.NewestBidBefore(State.Fitted),
            IsRepair = NeedsRepair,
            Channels = Lessons.Of(ledger.NoticesAt(Now)),

            Undone = State.Undone,
            Agreement = State.Agreement,
            Prices = State.Prices,
        };
    }
}

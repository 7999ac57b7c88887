using BidOrleans.Learning.Numerics;

namespace BidOrleans.Learning.Watching;

/// <summary>
/// Watches whether one exchange's wins come as the model expects. It is in one of two states, as it has an open
/// <see cref="Gap"/> or not, and sums the evidence for the other with a <see cref="Cusum"/> of Poisson counts.
/// </summary>
[ProtoContract]
internal sealed class ExchangeWatch
{
    /// <summary>The share of the wins that the test takes to be left in an outage.</summary>
    private const double ShareInOutage = 0.17;

    /// <summary>Chance gives this much evidence less than once in ten million wins.</summary>
    private const double Proof = 16;

    /// <summary>From this much on, and until there is none again, fits wait and money is held.</summary>
    private const double Suspicion = 3;

    /// <summary>
    /// With no deadline for a notice, wins get this many milliseconds to follow the losses that were sent first.
    /// </summary>
    private const long Patience = 30_000;

    /// <summary>With no deadline, only so many wins of its own show that the forecasts can be believed.</summary>
    private const int FewestWins = 30;

    [ProtoMember(1)]
    private Tallies tallies = new() { Usual = UsualShare.First };

    /// <summary>The bids that are not yet due, by when they will be.</summary>
    [ProtoMember(2)]
    private readonly SortedList<long, WinCount> waiting = [];

    private byte exchange;
    private List<Gap> gaps = [];
    private long settledTo;

    public Gap? OpenGap => gaps.FindLast(gap => gap.Exchange == exchange && gap.IsOpen);

    /// <inheritdoc cref="ProbeTrial.Share"/>
    public double ProbeShare => tallies.Trial.Share;

    /// <summary>The share of its forecast that usually comes, or null if too little has come to say.</summary>
    public UsualShare? Usual => tallies.Usual.Seen >= FewestWins ? tallies.Usual : null;

    /// <summary>Gives it its number, and the list of gaps that it shares with the campaign's other exchanges.</summary>
    public ExchangeWatch Join(byte number, List<Gap> allGaps, long settled)
    {
        (exchange, gaps, settledTo) = (number, allGaps, settled);
        return this;
    }

    public bool IsDue(long now) => waiting.Count > 0 && waiting.GetKeyAtIndex(0) <= now;

    /// <summary>
    /// A copy that can be judged until a time. Of the later bids it keeps one, which shows that there are some.
    /// </summary>
    public ExchangeWatch CopyUntil(long now)
    {
        var copy = new ExchangeWatch { tallies = tallies };
        foreach (var (due, count) in waiting)
        {
            copy.waiting[due] = count;
            if (due > now)
                break;
        }

        return copy;
    }

    /// <summary>
    /// The cost of wins that seem to be missing, while it is too soon to say; or null if all seems well.
    /// </summary>
    public double? Suspected(long now)
    {
        var isMoreToCome = waiting.Count > 0 || now < tallies.PatientUntil;
        return tallies.Change.IsRaised && isMoreToCome
            ? Math.Max(0, tallies.Run.Corrected(tallies.Usual).ExpectedCost - tallies.Run.Cost)
            : null;
    }

    /// <summary>Takes a forecast or a notice of bids that have a deadline. They are judged when they are due.</summary>
    public void Add(long due, in WinCount count, long now)
    {
        if (due > now)
            waiting[due] = waiting.GetValueOrDefault(due) + count;
        else
            AddLate(due, count);
    }

    /// <summary>
    /// Takes outcomes of bids that have no deadline, and judges them at once. Wins can be missing only among the
    /// campaign's <paramref name="unheard"/> bids.
    /// </summary>
    public void AddUntimed(long firstBid, in WinCount count, long unheard, long now)
    {
        if (tallies.Change.Evidence == 0)
            tallies.RunHeardAt = now;
        tallies.Run = tallies.Run with { Silent = tallies.HeardWins < FewestWins ? 0 : unheard };
        tallies.HeardWins += count.Wins;
        tallies.PatientUntil = now + Patience;
        Judge(new(firstBid, count.Time), count, mayOpen: now - tallies.RunHeardAt >= Patience);
    }

    public void JudgeUntil(long now)
    {
        while (IsDue(now))
        {
            var (due, count) = (waiting.GetKeyAtIndex(0), waiting.GetValueAtIndex(0));
            waiting.RemoveAt(0);

            if (count.Expected > 0)
                Judge(new(due, due), count, mayOpen: true);
        }
    }

    /// <inheritdoc cref="WinWatch.CoverUntil"/>
    public void CoverUntil(long time)
    {
        settledTo = time;
        tallies.Run = LessSettled(tallies.Run);
    }

    /// <summary>Ends the open gap with no charge. From now on, as few wins as came in it are no surprise.</summary>
    public void AcceptGap()
    {
        const double LeastShare = 1e-3;
        if (OpenGap is not { } gap)
            return;
        var inTime = tallies.Trial.All + tallies.Run.Corrected(tallies.Usual);
        var usual = Math.Max(LeastShare, tallies.Usual.Value * Math.Min(1, (inTime.Wins + 0.5) / inTime.Expected));
        tallies.Usual = UsualShare.Of(usual);
        gap.Settle(long.MaxValue);
        Close(gap);
    }

    private static double EvidenceOfOutage(in WinCount count) =>
        ((1 - ShareInOutage) * count.Expected) + (Math.Log(ShareInOutage) * count.Wins);

    /// <summary>Bids that a bill has covered are still evidence of an outage, but nothing is owed for them.</summary>
    private WinCount LessSettled(in WinCount count) =>
        count.Time > settledTo ? count : count with { ExpectedCost = 0, Cost = 0 };

    /// <summary>Outside a gap, a late forecast is passed over, since its wins have been judged without it.</summary>
    private void AddLate(long due, in WinCount count)
    {
        if (gaps.FindLast(gap => gap.Exchange == exchange && gap.Due.Contains(due)) is { } gap)
        {
            gap.Add(count.Corrected(tallies.Usual));
            if (gap is { IsOpen: true, IsFilled: true })
                CloseFilled(gap);
        }
        else if (tallies.Change.Evidence > 0 && due >= tallies.RunFrom && count.Wins > 0)
        {
            tallies.Run += LessSettled(count);
            var evidence = tallies.Change.Evidence + (float)EvidenceOfOutage(count);

            // The run goes on until its next bids are judged, which some evidence must be left for.
            tallies.Change = tallies.Change with { Evidence = Math.Max(float.Epsilon, evidence) };
        }
    }

    /// <summary>
    /// The wins were real, so they are still expected. Only if they keep coming late are they taken to be slow.
    /// </summary>
    private void CloseFilled(Gap gap)
    {
        const int SlowAfter = 3;
        var latest = gaps.Where(other => other.Exchange == exchange).TakeLast(SlowAfter).ToList();
        var followsOn = latest.Zip(latest.Skip(1)).All(pair => pair.Second.Due.Start - pair.First.Due.End < Patience);
        if (latest.Count == SlowAfter && followsOn && latest.TrueForAll(other => other.IsFilled))
            AcceptGap();
        else
            Close(gap);
    }

    private void Judge(Period due, in WinCount count, bool mayOpen)
    {
        if (tallies.Change.Evidence == 0)
        {
            tallies.RunFrom = due.Start;
            tallies.RunFirstBid = count.Time;
        }

        tallies.Run += LessSettled(count);
        tallies.LastDue = Math.Max(tallies.LastDue, due.End);
        var corrected = count.Corrected(tallies.Usual);
        if (OpenGap is { } gap)
            JudgeInGap(gap, corrected);
        else
            JudgeWhileWell(corrected, mayOpen);
    }

    private void JudgeWhileWell(in WinCount corrected, bool mayOpen)
    {
        tallies.Change = tallies.Change.With(EvidenceOfOutage(corrected), Suspicion);
        var run = tallies.Run.Corrected(tallies.Usual);

        // A bid that has had a notice is no missing win.
        var areLossesKnown = tallies.Change.IsRaised && run.Silent < (run.Expected - run.Wins) / 2;
        if (tallies.Change.Evidence == 0 || areLossesKnown)
        {
            var wait = Math.Max(1, tallies.LastDue - run.Time);
            tallies.Usual = tallies.Usual.With(tallies.Run, waits: (double)(tallies.LastDue - tallies.UsualAt) / wait);
            tallies.UsualAt = tallies.LastDue;
            EndRun();
        }
        else if (tallies.Change.Evidence >= Proof && mayOpen)
        {
            var gap = Gap.Open(exchange, tallies.RunFrom);
            gap.Settle(settledTo);
            gap.Add(new() { Time = tallies.RunFirstBid });
            gap.Add(run);
            gaps.Add(gap);
            tallies.Trial = default(ProbeTrial).With(run);
            EndRun();
        }
    }

    /// <summary>
    /// Bids that may be of the recovery are kept out of the trial, where their wins would pass for a rise.
    /// </summary>
    private void JudgeInGap(Gap gap, in WinCount corrected)
    {
        gap.Add(corrected);
        tallies.Change = tallies.Change.With(-EvidenceOfOutage(corrected), Proof);
        if (tallies.Change.IsRaised)
        {
            Close(gap);
        }
        else if (tallies.Change.Evidence == 0)
        {
            tallies.Trial = tallies.Trial.With(tallies.Run.Corrected(tallies.Usual));
            EndRun();
            if (!WinWatch.IsOfBills(exchange) && tallies.Trial.ShowsHigherPrices)
                AcceptGap();
        }
    }

    private void Close(Gap gap)
    {
        gap.Close(tallies.LastDue);
        tallies.UsualAt = tallies.LastDue;
        EndRun();
    }

    private void EndRun()
    {
        tallies.Run = default;
        tallies.Change = default;
    }

    /// <summary> Times are Unix milliseconds.</summary>
    [ProtoContract]
    private struct Tallies
    {
        [ProtoMember(1)]
        public UsualShare Usual;

        [ProtoMember(2)]
        public long UsualAt;

        [ProtoMember(3)]
        public long LastDue;

        [ProtoMember(4)]
        public Cusum Change;

        [ProtoMember(5)]
        public ProbeTrial Trial;

        // The run is the bids since the evidence was last 0.
        [ProtoMember(6)]
        public WinCount Run;

        [ProtoMember(7)]
        public long RunFrom;

        [ProtoMember(8)]
        public long RunFirstBid;

        // These are of bids with no deadline.
        [ProtoMember(9)]
        public long RunHeardAt;

        [ProtoMember(10)]
        public long PatientUntil;

        [ProtoMember(11)]
        public double HeardWins;
    }
}

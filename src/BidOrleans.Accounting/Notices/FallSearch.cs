namespace BidOrleans.Accounting;

/// <summary>
/// Looks for a fall in the share of expected wins that are heard, by a cumulative sum of evidence (Page's CUSUM). It
/// goes through the cohorts that have not been judged, oldest first, and changes none of them. The cohorts since the
/// evidence was last 0 are a run. A run is looked at afresh each time, so notices that come late undo it.
/// </summary>
internal sealed class FallSearch
{
    /// <summary>Chance gives this much evidence less than once in a million wins.</summary>
    private const double Proof = 14;

    /// <summary>From this much on, and until there is none again, money is held.</summary>
    private const double Suspicion = 4;

    /// <summary>A fall is over once this much of its evidence has been undone.</summary>
    private const double Recovery = 10;

    /// <summary>A run that is not suspect after so many expected wins holds up no fit.</summary>
    private const double LongestHold = 50;

    private readonly bool isOfBills;
    private readonly long wait;
    private FallRun run;
    private FallRun atPeak;
    private double evidence;
    private double peak;
    private int peakEnd;
    private ProbeTrial trial;
    private ProbeTrial trialAtPeak;

    /// <param name="book">The channel's.</param>
    /// <param name="end">The cohorts before this have had time for their notices.</param>
    /// <param name="wait">That time, in milliseconds.</param>
    /// <param name="imputed">For each cohort, how many of its silent bids the reported losses show to have won.</param>
    /// <param name="peers">The campaign's other channels.</param>
    public FallSearch(ChannelBook book, int end, long wait, ReadOnlySpan<double> imputed, ChannelReading[] peers)
    {
        var cohorts = book.Cohorts;
        (isOfBills, Usual, this.wait) = (book.Channel.IsOfBills, book.Usual, wait);
        while (RunStart < end && cohorts[RunStart].Standing != Standing.Unjudged)
            RunStart++;

        for (var i = RunStart; i < end; i++)
        {
            var since = i > 0 ? cohorts[i - 1].Last + 1 : cohorts[i].First;
            Weigh(cohorts[i].Sum, imputed[i], peers, new(since, cohorts[i].Last + 1), i);
            if (VerdictOn(cohorts, i + 1) is not var (standing, judgedEnd))
                continue;

            Verdicts.Add((RunStart, judgedEnd, standing, Usual.ForCosts));
            (RunStart, i) = (judgedEnd, judgedEnd - 1);
            (run, atPeak, evidence, peak, trial, trialAtPeak) = (default, default, 0, 0, default, default);
        }
    }

    /// <summary>The runs that have ended, each from one cohort until just before another.</summary>
    public List<(int Start, int End, Standing Standing, double UsualShare)> Verdicts { get; } = [];

    /// <summary>As it stands after those.</summary>
    public UsualShare Usual { get; private set; }

    /// <summary>The first cohort of the run that goes on.</summary>
    public int RunStart { get; }

    public bool IsSuspect => peak >= Suspicion;

    public bool HasFallen => peak >= Proof;

    /// <summary>
    /// Whether fits must wait for the run to be judged. A model that learned from it would soon expect as few wins as
    /// come, and hide the fall. A young model has more to gain from learning at once.
    /// </summary>
    public bool HoldsUpFits =>
        !isOfBills
        && (HasFallen ? IsOnTrial : IsSuspect || run.Bids is { Guesses: 0, ExpectedWins: > 0 and < LongestHold });

    /// <summary>Whether it is too deep for a rise in prices, or probes have had time to show one.</summary>
    public bool IsConfirmed => HasFallen && (isOfBills || ShareHeard < 0.3 || peak >= 2 * Proof);

    /// <inheritdoc cref="ProbeTrial.Share"/>
    public double ProbeShare => HasFallen && !isOfBills ? trialAtPeak.Share : 0;

    /// <summary>The share of the usual wins that are heard in the run.</summary>
    public double ShareHeard => run.Bids.Wins / Math.Max(double.Epsilon, Usual.Value * run.Bids.ExpectedWins);

    /// <summary>
    /// With no other channel to learn from, fits wait a while for the probes, and so miss nothing of a rise.
    /// </summary>
    private bool IsOnTrial => run is { PeerExpected: 0, Bids.ExpectedWins: < 4 * LongestHold };

    /// <summary>The usual share to go on with, if the run is a rise in prices.</summary>
    public UsualShare Accepted() =>
        UsualShare.Of(Math.Clamp((atPeak.Bids.Wins + 0.5) / atPeak.Bids.ExpectedWins, 1e-3, 1));

    private void Weigh(in BidTally tally, double imputed, ChannelReading[] peers, Period time, int index)
    {
        if (tally.ExpectedWins <= 0)
            return;

        run = run.With(tally, imputed, isOfBills ? [] : peers, time);
        trial = trial.With(tally);
        evidence = isOfBills ? run.EvidenceOfLostBills(Usual) : run.EvidenceOfLostWins(Usual);

        // Bids that may be of a recovery are kept out of the trial, where their wins would pass for a rise.
        if (evidence > peak)
            (peak, peakEnd, atPeak, trialAtPeak) = (evidence, index + 1, run, trial);
    }

    private (Standing Standing, int End)? VerdictOn(ReadOnlySpan<Cohort> cohorts, int end)
    {
        if (HasFallen && trialAtPeak.ShowsHigherPrices)
        {
            Usual = Accepted();
            return (Standing.Sound, end);
        }

        // A bid that has had a notice is no missing win.
        var bids = run.Bids;
        var areLossesKnown = IsSuspect && bids.Silent < ((Usual.Value * bids.ExpectedWins) - bids.Wins) / 2;
        if (HasFallen && !areLossesKnown)
            return peak - evidence >= Recovery ? (Standing.Gap, peakEnd) : null;
        if (evidence > 0 && !areLossesKnown)
            return null;

        var length = cohorts[end - 1].Last - cohorts[Math.Max(0, RunStart - 1)].Last + Cohort.Slot;
        if (bids is { Guesses: 0, ExpectedWins: > 0 })
            Usual = Usual.With(run.Wins, bids.ExpectedWins, waits: (double)length / wait);
        return (Standing.Sound, end);
    }
}

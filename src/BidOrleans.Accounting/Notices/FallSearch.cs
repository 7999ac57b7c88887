namespace BidOrleans.Accounting;

/// <summary>
/// Looks for a fall in the share of expected wins that are heard, by a cumulative sum of evidence (Page's CUSUM). It
/// goes through the cohorts that have not been judged, oldest first, and changes none of them. The cohorts since the
/// evidence was last 0 are a run. A run is looked at afresh each time, so notices that come late undo it.
/// </summary>
internal sealed class FallSearch
{
    // The share of the usual that the test takes to be left in a fall. Bills follow known wins, so less of one shows.
    private const double ShareOfWins = 0.5;
    private const double ShareOfBills = 0.75;

    /// <summary>Chance gives this much evidence less than once in ten million wins.</summary>
    private const double Proof = 16;

    /// <summary>From this much on, and until there is none again, fits wait and money is held.</summary>
    private const double Suspicion = 4;

    /// <summary>A fall is over once this much of its evidence has been undone.</summary>
    private const double Recovery = 10;

    private readonly bool isOfBills;
    private readonly long wait;
    private BidTally run;
    private double runImputed;
    private double evidence;
    private double peak;
    private int peakEnd;
    private BidTally untilPeak;
    private ProbeTrial trial;

    /// <param name="book">The channel's.</param>
    /// <param name="end">The cohorts before this have had time for their notices.</param>
    /// <param name="wait">That time, in milliseconds.</param>
    /// <param name="imputed">For each cohort, how many of its silent bids the reported losses show to have won.</param>
    public FallSearch(ChannelBook book, int end, long wait, ReadOnlySpan<double> imputed)
    {
        var cohorts = book.Cohorts;
        (isOfBills, Usual, this.wait) = (book.Channel.IsOfBills, book.Usual, wait);
        while (RunStart < end && cohorts[RunStart].Standing != Standing.Unjudged)
            RunStart++;

        for (var i = RunStart; i < end; i++)
        {
            Weigh(cohorts[i].Sum, imputed[i], i);
            if (VerdictOn(cohorts, i + 1) is not var (standing, judgedEnd))
                continue;

            Verdicts.Add((RunStart, judgedEnd, standing, Usual.ForCosts));
            (RunStart, i) = (judgedEnd, judgedEnd - 1);
            (run, runImputed, evidence, peak, untilPeak, trial) = (default, 0, 0, 0, default, default);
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

    /// <inheritdoc cref="ProbeTrial.Share"/>
    public double ProbeShare => HasFallen && !isOfBills ? trial.Share : 0;

    /// <summary>The share of the usual wins that are heard in the run.</summary>
    public double ShareHeard => run.Wins / Math.Max(double.Epsilon, Usual.Value * run.ExpectedWins);

    /// <summary>A low bound of the usual share, so that luck in what was usual does not pass for a fall.</summary>
    private double LeastUsual => isOfBills ? Usual.Bound(-2) : Math.Min(1, Usual.Value * (1 - (1 / Math.Sqrt(1 + Usual.Wins))));

    /// <summary>The usual share to go on with, if the run is a rise in prices.</summary>
    public UsualShare Accepted() => UsualShare.Of(Math.Clamp((untilPeak.Wins + 0.5) / untilPeak.ExpectedWins, 1e-3, 1));

    private void Weigh(in BidTally tally, double imputed, int index)
    {
        const double ShareOfAGuess = 0.4;
        const double SurestWin = 0.9;
        var placed = tally.Bids - tally.Withdrawn;
        if (tally.ExpectedWins <= 0 || placed <= 0)
            return;

        var fall = isOfBills ? ShareOfBills : ShareOfWins;
        var least = LeastUsual * (tally.Guesses > 0 ? ShareOfAGuess : 1);
        var chance = Math.Clamp(least * tally.ExpectedWins / placed, 0, SurestWin);
        var wins = tally.Wins + imputed;
        evidence += (wins * Math.Log(fall)) + (Math.Max(0, placed - wins) * Math.Log((1 - (fall * chance)) / (1 - chance)));
        run += tally;
        runImputed += imputed;
        if (evidence <= peak)
            return;

        // Bids that may be of a recovery are kept out of the trial, where their wins would pass for a rise.
        trial = trial.With(run + Negated(untilPeak));
        (peak, peakEnd, untilPeak) = (evidence, index + 1, run);
    }

    private static BidTally Negated(in BidTally tally) =>
        new()
        {
            Wins = -tally.Wins,
            ExpectedWins = -tally.ExpectedWins,
            WinsOfProbes = -tally.WinsOfProbes,
            ExpectedOfProbes = -tally.ExpectedOfProbes,
        };

    private (Standing Standing, int End)? VerdictOn(ReadOnlySpan<Cohort> cohorts, int end)
    {
        if (HasFallen && trial.ShowsHigherPrices)
        {
            Usual = Accepted();
            return (Standing.Sound, end);
        }

        // A bid that has had a notice is no missing win.
        var areLossesKnown = IsSuspect && run.Silent < ((LeastUsual * run.ExpectedWins) - run.Wins) / 2;
        if (HasFallen && !areLossesKnown)
            return peak - evidence >= Recovery ? (Standing.Gap, peakEnd) : null;
        if (evidence > 0 && !areLossesKnown)
            return null;

        var since = cohorts[Math.Max(0, RunStart - 1)].Last;
        if (run is { Guesses: 0, ExpectedWins: > 0 })
 Usual = Usual.With(run.Wins + runImputed, run.ExpectedWins, waits: (double)(cohorts[end - 1].Last - since + Cohort.Slot) / wait);
        return (Standing.Sound, end);
    }
}

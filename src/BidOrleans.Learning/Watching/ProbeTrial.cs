namespace BidOrleans.Learning.Watching;

/// <summary>
/// Tells a rise in prices from lost notices. A probe is a bid that is raised far enough to win at higher prices too.
/// Lost notices take the same share of every bid's wins, and higher prices take less of a probe's. Stored as it lies in
/// memory.
/// </summary>
/// <param name="All">The bids of a gap.</param>
/// <param name="Probed">Those since its first probe.</param>
[ProtoContract]
internal readonly record struct ProbeTrial(
    [property: ProtoMember(1)] WinCount All,
    [property: ProtoMember(2)] WinCount Probed
)
{
    /// <summary>At first, probes are expected to cost this share of what the usual bids do.</summary>
    public const double FirstShare = 0.6;

    private const double LeastShare = FirstShare / 32;

    // The share is halved each time that the trial has told four times as much: from so many wins on or, if there are
    // none, from so many expected.
    private const double FirstWins = 40;
    private const double FirstExpectedInSilence = 100;

    /// <summary>The model may underrate a probe's chance by this factor.</summary>
    private const double Slack = 1.1;

    /// <summary>The log-likelihood ratio that shows a rise.</summary>
    private const double Proof = 6;

    // Where this share of enough wins still comes, higher prices are far the likelier cause, and a hint of them will
    // do.
    private const double ShareOfARise = 0.35;
    private const double EnoughWins = 100;
    private const double Hint = 2;

    /// <summary>
    /// With under this share of the forecast in probes, bids have no room to rise, and probes can show nothing.
    /// </summary>
    private const double FewestProbes = 0.03;

    public bool ShowsHigherPrices
    {
        get
        {
            if (All.Expected < EnoughWins || All.Wins < ShareOfARise * All.Expected)
                return EvidenceOfProbes() >= Proof;
            return EvidenceOfProbes() >= Hint || All.ExpectedOfProbes < FewestProbes * All.Expected;
        }
    }

    /// <summary>Probes earn little, so they grow rarer the longer that they have shown nothing.</summary>
    public double Share
    {
        get
        {
            var told = Probed.Wins == 0 ? Probed.Expected / FirstExpectedInSilence : Probed.Wins / FirstWins;
            var halvings = Math.Ceiling(Math.Log2(Math.Max(1, told)) / 2);
            return Math.Max(LeastShare, FirstShare / Math.Pow(2, halvings));
        }
    }

    public ProbeTrial With(in WinCount more) =>
        new(All + more, Probed.ExpectedOfProbes + more.ExpectedOfProbes > 0 ? Probed + more : Probed);

    /// <summary>
    /// The probes' share of the wins, against their share of the forecast, by the binomial likelihood ratio.
    /// </summary>
    private double EvidenceOfProbes()
    {
        static double Term(double wins, double fair) => wins > 0 ? wins * Math.Log(wins / fair) : 0;

        var ofProbes = Slack * Probed.ExpectedOfProbes;
        var fairWins = Probed.Wins * ofProbes / (ofProbes + Probed.Expected - Probed.ExpectedOfProbes);
        return Probed.WinsOfProbes > fairWins
            ? Term(Probed.WinsOfProbes, fairWins) + Term(Probed.Wins - Probed.WinsOfProbes, Probed.Wins - fairWins)
            : 0;
    }
}

namespace BidOrleans.Accounting;

/// <summary>
/// Tells a rise in prices from lost notices. A probe is a bid that is raised far enough to win at higher prices too.
/// Lost notices take the same share of every bid's wins, and higher prices take less of a probe's.
/// </summary>
/// <param name="Probed">The bids of a fall, since its first probe.</param>
/// <param name="FairWins">
/// How many of their wins would be of probes, if prices had not moved. It is summed cohort by cohort, since both the
/// share of probes and the share of notices change with time.
/// </param>
internal readonly record struct ProbeTrial(BidTally Probed, double FairWins)
{
    /// <summary>At first, probes are expected to cost this share of what the usual bids do.</summary>
    private const double FirstShare = 0.6;

    private const double LeastShare = FirstShare / 32;

    // The share is halved each time that the trial has told four times as much: from so many wins on or, if there are
    // none, from so many expected.
    private const double FirstWins = 40;
    private const double FirstExpectedInSilence = 100;

    /// <summary>The model may underrate a probe's chance by this factor.</summary>
    private const double Slack = 1.1;

    /// <summary>The log-likelihood ratio that shows a rise.</summary>
    private const double Proof = 6;

    /// <summary>
    /// The probes' share of the wins, against their share of the forecast, by the binomial likelihood ratio.
    /// </summary>
    public bool ShowsHigherPrices
    {
        get
        {
            static double Term(double wins, double fair) => wins > 0 ? wins * Math.Log(wins / fair) : 0;

            return Probed.WinsOfProbes > FairWins
                && Term(Probed.WinsOfProbes, FairWins) + Term(Probed.Wins - Probed.WinsOfProbes, Probed.Wins - FairWins)
                    >= Proof;
        }
    }

    /// <summary>Probes earn little, so they grow rarer the longer that they have shown nothing.</summary>
    public double Share
    {
        get
        {
            var told = Probed.Wins == 0 ? Probed.ExpectedWins / FirstExpectedInSilence : Probed.Wins / FirstWins;
            var halvings = Math.Ceiling(Math.Log2(Math.Max(1, told)) / 2);
            return Math.Max(LeastShare, FirstShare / Math.Pow(2, halvings));
        }
    }

    public ProbeTrial With(in BidTally more)
    {
        if (Probed.ExpectedOfProbes + more.ExpectedOfProbes <= 0)
            return this;

        var ofProbes = Slack * more.ExpectedOfProbes;
        var fairShare = ofProbes / (ofProbes + more.ExpectedWins - more.ExpectedOfProbes);
        return new(Probed + more, FairWins + (fairShare * more.Wins));
    }
}

namespace BidOrleans.Learning.Auto.Training;

/// <summary>
/// Decides how much to explore, from how much the outcomes so far have shown.
/// </summary>
[ProtoContract]
internal struct ExplorationPlanner
{
    private const double GreatestChance = 0.4;

    /// <summary>
    /// The chance of exploring for each unit of variance in the log of the curve's steepness. Exploring then costs
    /// about what the uncertainty does, which is where their sum is least.
    /// </summary>
    private const double ChancePerVariance = 1.5;

    /// <summary>
    /// The least chance, times the root of the evidence. A model can be surer of the steepness than it should be.
    /// </summary>
    private const double LeastRate = 0.15;

    /// <summary>
    /// When losses come with prices, only the curve under our bids is unseen, and it matters this much.
    /// </summary>
    public const double CensoringWithPricedLosses = 0.25;

    /// <summary>
    /// A bid with this share of the campaign's usual chance earns so little that trying another costs nothing.
    /// </summary>
    private const double NegligibleShare = 0.02;

    /// <summary>With about this many recent wins or fewer, nothing is known of where winning starts.</summary>
    private const double FewWins = 5;
    private const double ProbeChance = 0.02;

    // The win rate is taken over enough outcomes to hold this many wins, and the kinds of feedback over the least
    // window.
    private const double WinsInWindow = 30;
    private const double LeastWindow = 500;

    /// <summary>
    /// The Fisher information of the wins and losses since the market last moved, in units of the spread.
    /// </summary>
    [ProtoMember(1)]
    private double evidence;

    [ProtoMember(2)]
    private DriftDetector drift;

    [ProtoMember(3)]
    private double wins;

    [ProtoMember(4)]
    private double outcomes;

    [ProtoMember(5)]
    private double unpricedShare;

    [ProtoMember(6)]
    private double unpricedShareOfLosses;

    public void Add(in Observation outcome, in Residual residual)
    {
        var weight = outcome.Weight;
        outcomes += weight;
        wins += outcome.Won ? weight : 0;
        var winRate = wins / outcomes;
        evidence += residual.Information;
        if (drift.Add(residual, 1))
            evidence *= 2 * DriftDetector.Kept;

        var unpriced = outcome.IsPriced ? 0 : 1;
        var rate = Math.Min(1, weight / Math.Min(outcomes, LeastWindow));
        unpricedShare += rate * (unpriced - unpricedShare);
        if (!outcome.Won)
            unpricedShareOfLosses += Math.Min(1, rate / (1 - winRate)) * (unpriced - unpricedShareOfLosses);

        var kept = 1 - Math.Min(0.5, weight / Math.Max(LeastWindow, WinsInWindow * outcomes / (wins + 1)));
        wins *= kept;
        outcomes *= kept;
    }

    /// <param name="steepnessVariance">The variance of the log of the win curve's steepness.</param>
    /// <param name="needsProbes">Whether an echo could be passing for ties.</param>
    public readonly Exploration Plan(double steepnessVariance, bool needsProbes)
    {
        var censoring = unpricedShare * Math.Max(unpricedShareOfLosses, CensoringWithPricedLosses);
        var wanted = Math.Max(ChancePerVariance * steepnessVariance, LeastRate / Math.Sqrt(evidence + 1));
        var usualChance = wins / (outcomes + 1);
        var unseenChance = FewWins / (outcomes + 1) * Math.Exp(-wins / FewWins);
        return new(
            Chance: Math.Min(GreatestChance, censoring * wanted),
            NegligibleChance: unpricedShareOfLosses
                * Math.Min(NegligibleShare, Math.Max(NegligibleShare * usualChance, unseenChance)),
            ProbeChance: needsProbes ? ProbeChance : 0
        );
    }
}

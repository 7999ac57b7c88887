namespace BidOrleans.Learning.Auto.Records;

/// <summary>
/// What one buyer's bids have really won and earned. The record corrects the slope of the model's win curve, and moves
/// bids to a fixed factor of the value when that earns more than the model.
/// </summary>
[ProtoContract]
internal sealed class TrackRecord
{
    // The share of bids that try a fixed factor, times the root of the wins, when the price surely does not
    // follow the value and when it surely does.
    private const double FactorRateWithoutLink = 0.02;
    private const double FactorRateWithLink = 0.115;
    private const double GreatestFactorShare = 0.1;

    // The share of bids that are moves, times the root of the evidence, when the price follows the value and a move
    // gives up CheapMove of the surplus.
    private const double MoveRate = 9;
    private const double CheapMove = 0.05;
    private const double CheapestMove = 0.03;
    private const double GreatestMoveShare = 0.4;

    /// <summary>The first outcomes have moves enough for other reasons, so the evidence is counted from here.</summary>
    private const double FirstEvidence = 67;

    /// <summary>
    /// With this share of wins and of losses priced, prices judge the factors, and no trial is needed.
    /// </summary>
    private const double NearlyAll = 0.95;
    private const double PricedRate = 0.05;

    // It remembers the last half of the outcomes, but at least this many, and only as many as hold this many wins.
    private const double FewestOutcomes = 500;
    private const double MostWins = 10_000;
    private const double MostWinsOfModel = 600;

    [ProtoMember(1)]
    private readonly SteepnessCheck steepness = new();

    [ProtoMember(2)]
    private readonly FactorComparison factors = new();

    [ProtoMember(3)]
    private Earnings recent;

    [ProtoMember(4)]
    private long outcomes;

    [ProtoMember(5)]
    private long reviewedAt;

    [ProtoMember(6)]
    private double pricedWins;

    [ProtoMember(7)]
    private double pricedLosses;

    // What the model expected the moves to gain, and its best bids in their place.
    [ProtoMember(8)]
    private double gainOfMoves;

    [ProtoMember(9)]
    private double gainOfBest;

    public bool SeesEveryPrice => Math.Min(pricedWins, pricedLosses) > NearlyAll;

    private double Censoring =>
        SeesEveryPrice ? 0 : double.Lerp(1, ExplorationPlanner.CensoringWithPricedLosses, pricedLosses);

    public void Add(in Observation outcome)
    {
        outcomes++;
        recent.Add(1, outcome.Won, margin: 0);
        ref var priced = ref outcome.Won ? ref pricedWins : ref pricedLosses;
        var seen = outcome.Won ? recent.Wins : recent.Auctions - recent.Wins;
        priced += Math.Clamp(1 / seen, PricedRate, 1) * ((outcome.IsPriced ? 1 : 0) - priced);
        if (!SeesEveryPrice)
            factors.AddBid(outcome);
    }

    /// <summary>Takes a move's outcome, with the chance that the model gave it and the model's best bid.</summary>
    public void AddMove(in Observation move, double chance, Quote best)
    {
        steepness.Add(move, chance);
        gainOfMoves += chance * (1 - (move.Bid / move.Worth));
        gainOfBest += best.WinProbability * (1 - (best.Bid / move.Worth));
    }

    /// <inheritdoc cref="FactorComparison.AddPrice"/>
    public void AddPrice(in Observation outcome, double bestBid) => factors.AddPrice(outcome, bestBid);

    /// <summary>
    /// Lets old outcomes fade, and adds to a strategy the trials and corrections that the record calls for.
    /// </summary>
    /// <param name="strategy">The blend of the model.</param>
    /// <param name="linkChance">
    /// From 0 to 1, how likely it is that the model's slope rests on a link to the value.
    /// </param>
    public BuyerStrategy Review(BuyerStrategy strategy, double linkChance)
    {
        Fade();
        var factorRate = double.Lerp(FactorRateWithoutLink, FactorRateWithLink, linkChance);
        var factorShare = Math.Min(GreatestFactorShare, factorRate / Math.Sqrt(recent.Wins + (1 / 3.0)));

        // Prices on losses say nothing of what lies under our bids, so a link to the value needs trials even then.
        var needOfTrials = SeesEveryPrice ? 0 : double.Lerp(Censoring, 1, linkChance);
        return strategy with
        {
            Fallback = factors.Judge(needOfTrials * factorShare, outcomes),
            MoveChance = (float)Math.Min(GreatestMoveShare, Censoring * linkChance * MoveShare()),
            Powers = SeesEveryPrice ? Steepness.AsModelled : steepness.Measure(linkChance),
        };
    }

    /// <summary>
    /// Where the surplus is sharply peaked, a move costs more and a wrong slope costs less, so there are far fewer.
    /// </summary>
    private double MoveShare()
    {
        const double GuessedCost = 0.15;
        var cost = Math.Max(CheapestMove, 1 - ((gainOfMoves + 1 - GuessedCost) / (gainOfBest + 1)));
        var evidence = recent.Wins * (1 - (recent.Wins / (recent.Auctions + 1)));
        return MoveRate * Math.Pow(CheapMove / cost, 1.5) / Math.Sqrt(evidence + FirstEvidence);
    }

    private double KeptSinceReview(double mostWins)
    {
        var memory = Math.Min(outcomes / 2.0, mostWins * recent.Auctions / (recent.Wins + 1));
        return Math.Exp((reviewedAt - outcomes) / Math.Max(FewestOutcomes, memory));
    }

    private void Fade()
    {
        var kept = KeptSinceReview(MostWins);
        factors.Fade(kept, KeptSinceReview(MostWinsOfModel));
        reviewedAt = outcomes;
        recent.Fade(kept);
        steepness.Fade(kept);
        gainOfMoves *= kept;
        gainOfBest *= kept;
    }
}

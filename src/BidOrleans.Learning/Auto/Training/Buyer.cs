namespace BidOrleans.Learning.Auto.Training;

/// <summary>What training keeps for one buyer, to work out that buyer's <see cref="BuyerStrategy"/>.</summary>
[ProtoContract]
internal sealed class Buyer
{
    private const int ScoresBetweenReviews = 32;
    private const int PricesPerComparison = 4;
    private const int MostRegressionsWhenAged = 2;

    // The blend is chosen on the last half of the scored outcomes, within these bounds.
    private const double LeastBlendMemory = 200;
    private const double GreatestBlendMemory = 20_000;

    [ProtoMember(1)]
    private long scores;

    /// <summary>A bit for each regression that it <see cref="Skips"/>.</summary>
    [ProtoMember(2)]
    private int skipped;

    [ProtoMember(3)]
    public BlendSelector Blend { get; init; } = new();

    [ProtoMember(4)]
    public TrackRecord Record { get; } = new();

    /// <summary>The regression with the greatest share, whose errors tell whether a term has drifted.</summary>
    [ProtoMember(5)]
    public int Leader { get; private set; }

    /// <summary>How many outcomes the model had learned when this buyer was last heard from.</summary>
    [ProtoMember(6)]
    public long HeardAt { get; set; }

    [ProtoAfterDeserialization]
    public void Check() => StoredModel.Require(Leader is >= 0 and < PriceModel.RegressionCount, "buyers");

    /// <summary>
    /// Whether a regression is so unlikely to be needed that it learns only from the outcomes that are scored.
    /// </summary>
    public bool Skips(int regression) => (skipped & (1 << regression)) != 0;

    /// <summary>
    /// Enters an outcome in the record beside what the model's <paramref name="curve"/> made of it beforehand.
    /// </summary>
    public void Judge(in Observation outcome, in WinCurve<VectorKernel> curve)
    {
        if (outcome.Pick.IsMove)
            Record.AddMove(outcome, curve.At(outcome.Bid), curve.Best(Math.Max(outcome.Worth, outcome.Bid)));

        // A best bid is slow to find, and the comparison of factors needs only a sample.
        if (outcome.IsPriced && Record.SeesEveryPrice && scores % PricesPerComparison == 0)
            Record.AddPrice(outcome, curve.Best(outcome.Auction.Value).Bid);
    }

    /// <summary>Counts a scored outcome, and says whether a review is due.</summary>
    public bool CountScore() => ++scores % ScoresBetweenReviews == 0;

    /// <summary>Chooses the blend again, and so which parts are in use.</summary>
    public BuyerStrategy Review(int buyerIndex, PriceModel model)
    {
        Blend.Fade(1 - (ScoresBetweenReviews / Math.Clamp(scores / 2.0, LeastBlendMemory, GreatestBlendMemory)));
        var most = model.Outcomes < OnlineLearner.AgedOutcomes ? PriceModel.RegressionCount : MostRegressionsWhenAged;
        var shares = Blend.RegressionShares(model.Regressions, most, Record.SeesEveryPrice);
        Leader = Array.IndexOf(shares, shares.Max());
        skipped = 0;
        for (var r = 0; r < shares.Length; r++)
        {
            var isSpare = ((PriceAxis)r).PresumesTrend() || Blend.IsFarBehind(r);
            skipped |= shares[r] == 0 && isSpare ? 1 << r : 0;
        }

        return Record.Review(
            new(model.Buyers[buyerIndex].Member, shares, Blend.LandscapeShare()),
            LinkChance(buyerIndex, model)
        );
    }

    /// <summary>
    /// From 0 to 1, how likely it is that the price follows this buyer's values. If so, the slope of the win curve
    /// must be measured by trials. The log regression ignores the value, so the signs of a link are that its curve is
    /// flat and that it predicts worse than the others. Thin margins are a link too. In a shared market other members
    /// keep that curve steep, so two more signs count: large weights on the buyer's own knots, and a leading
    /// regression that presumes a trend.
    /// </summary>
    private double LinkChance(int buyerIndex, PriceModel model)
    {
        const double SuspectSpread = 1.5;
        const double LogsToCertainty = 1.5;
        const double ClearLag = 5;
        const double SuspectKnots = 0.1;
        var flatness = model.Regressions[(int)PriceAxis.Log].Weights[Regression.LogSpread] - Math.Log(SuspectSpread);
        var sign = (PriceAxis)Leader == PriceAxis.Margin ? 1 : flatness / LogsToCertainty;
        if (model.Buyers.Count > 1)
        {
            var knots = model.Table.Priors.OfUnseen(ValueKnots.AnyBroad(buyerIndex));
            sign = Math.Max(sign, (Math.Sqrt(knots[Heads.Location(PriceAxis.Markup)]) / SuspectKnots) - 1);
            sign = ((PriceAxis)Leader).PresumesTrend() ? 1 : sign;
        }

        return Math.Clamp(sign, 0, 1) * Math.Min(1, Blend.UnlinkedLag() / ClearLag);
    }
}

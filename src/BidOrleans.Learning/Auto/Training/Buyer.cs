namespace BidOrleans.Learning.Auto.Training;

/// <summary>What training keeps for one buyer, and from which it draws up that buyer's <see cref="Tactics"/>.</summary>
[ProtoContract]
internal sealed class Buyer
{
    private const int ScoresBetweenReviews = 32;
    private const int PricesPerContest = 4;
    private const int MostRegressionsWhenAged = 2;

    // The blend is chosen on the last half of the scored outcomes, within these bounds.
    private const double LeastBlendMemory = 200;
    private const double GreatestBlendMemory = 20_000;

    [ProtoMember(1)]
    private long scores;

    /// <summary>A bit for each regression that it <see cref="Neglects"/>.</summary>
    [ProtoMember(2)]
    private int neglected;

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
    public bool Neglects(int regression) => (neglected & (1 << regression)) != 0;

    /// <summary>
    /// Enters an outcome in the record beside what the model's <paramref name="curve"/> made of it beforehand.
    /// </summary>
    public void Judge(in Observation outcome, in WinCurve<VectorKernel> curve)
    {
        if (outcome.Pick.IsMove)
            Record.AddMove(outcome, curve.At(outcome.Bid), curve.Best(Math.Max(outcome.Worth, outcome.Bid)));

        // A best bid is dear to find, and the contest needs only a sample.
        if (outcome.IsPriced && Record.SeesEveryPrice && scores % PricesPerContest == 0)
            Record.AddPrice(outcome, curve.Best(outcome.Auction.Value).Bid);
    }

    /// <summary>Counts a scored outcome, and says whether a review is due.</summary>
    public bool CountScore() => ++scores % ScoresBetweenReviews == 0;

    /// <summary>Chooses the blend again, and so which parts are in use.</summary>
    public Tactics Review(int seat, PriceModel model)
    {
        Blend.Fade(1 - (ScoresBetweenReviews / Math.Clamp(scores / 2.0, LeastBlendMemory, GreatestBlendMemory)));
        var most = model.Outcomes < OnlineLearner.AgedOutcomes ? PriceModel.RegressionCount : MostRegressionsWhenAged;
        var shares = Blend.RegressionShares(model.Regressions, most, Record.SeesEveryPrice);
        Leader = Array.IndexOf(shares, shares.Max());
        neglected = 0;
        for (var r = 0; r < shares.Length; r++)
        {
            var isSpare = ((PriceAxis)r).PresumesTrend() || Blend.IsFarBehind(r);
            neglected |= shares[r] == 0 && isSpare ? 1 << r : 0;
        }

        return Record.Review(new(model.Buyers[seat].Member, shares, Blend.LandscapeShare()), Suspicion(seat, model));
    }

    /// <summary>
    /// Where the price does not follow the value, varied values show the curve's slope for nothing. Where it does, a
    /// regression that ignores the value finds the curve flat, and predicts worse than the others. Thin margins are
    /// such a link. In a market, other members keep that regression steep, so the signs are the size of the buyer's own
    /// knots, and its bidding by a trend.
    /// </summary>
    private double Suspicion(int seat, PriceModel model)
    {
        const double SuspectSpread = 1.5;
        const double LogsToCertainty = 1.5;
        const double ClearLag = 5;
        const double SuspectKnots = 0.1;
        var flatness = model.Regressions[(int)PriceAxis.Log].Weights[Regression.LogSpread] - Math.Log(SuspectSpread);
        var sign = (PriceAxis)Leader == PriceAxis.Margin ? 1 : flatness / LogsToCertainty;
        if (model.Buyers.Count > 1)
        {
            var knots = model.Table.Priors.OfUnseen(ValueKnots.AnyBroad(seat));
            sign = Math.Max(sign, (Math.Sqrt(knots[Heads.Location(PriceAxis.Markup)]) / SuspectKnots) - 1);
            sign = ((PriceAxis)Leader).PresumesTrend() ? 1 : sign;
        }

        return Math.Clamp(sign, 0, 1) * Math.Min(1, Blend.BlindLag() / ClearLag);
    }
}

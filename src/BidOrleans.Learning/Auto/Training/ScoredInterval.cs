namespace BidOrleans.Learning.Auto.Training;

/// <summary>
/// The stretch of prices by which a forecast of an outcome is scored. A reported price counts as the step of a ladder
/// that it falls on. The ladder runs through our bid and ends at the value, and is the same for every model, so spikes
/// and densities compete fairly, on the prices that a bid could meet.
/// </summary>
internal readonly record struct ScoredInterval(double Lower, double Upper)
{
    /// <summary>A step of the ladder, as a share of the bid or of its margin, whichever is less.</summary>
    private const double Step = 0.15;
    private const double LeastStep = 0.002;

    /// <summary>Added to every mass, so that one outlier cannot decide between models.</summary>
    private const float LeastMass = 1e-4f;

    public bool HasLower => double.IsFinite(Lower);

    public bool HasUpper => double.IsFinite(Upper);

    public static ScoredInterval Of(in Observation outcome)
    {
        var value = Math.Max(outcome.Auction.Value, outcome.Bid);
        if (outcome.Price > value)
            return new(value, double.PositiveInfinity);
        if (!outcome.IsExact)
            return new(outcome.Lower, outcome.Upper);
        var scale = outcome.Bid > 0 ? outcome.Bid : value;
        var step = Math.Max(LeastStep * scale, Step * Math.Min(value - outcome.Bid, scale));
        var rung = Math.Ceiling((outcome.Price - outcome.Bid) / step);
        var lower = Math.Max(outcome.Auction.Floor, outcome.Bid + ((rung - 1) * step));
        return new(lower, Math.Min(value, outcome.Bid + (rung * step)));
    }

    public static ScoredInterval JustAt(double price) => new(price * (1 - LeastStep), price);

    public static float Mass(float atLower, float atUpper) => float.MaxNative(0, atUpper - atLower) + LeastMass;

    public float MassUnder(in SmoothCurve curve, FeatureEncoder encoder) =>
        Mass(HasLower ? curve.At(encoder.InUnits(Lower)) : 0, HasUpper ? curve.At(encoder.InUnits(Upper)) : 1);

    public float MassUnder(Snapshot snapshot, in Auction auction) =>
        Mass(
            HasLower ? (float)snapshot.WinProbability(auction, Lower) : 0,
            HasUpper ? (float)snapshot.WinProbability(auction, Upper) : 1
        );
}

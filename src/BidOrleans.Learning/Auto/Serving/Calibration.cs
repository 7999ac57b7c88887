namespace BidOrleans.Learning.Auto.Serving;

/// <summary>
/// A rising, piecewise-linear correction to the reported win probability. Choosing the best-looking bid favours the
/// places where a model is too optimistic, so even a sound model overstates its own bids. It changes no bid.
/// </summary>
[ProtoContract(SkipConstructor = true)]
internal sealed class Calibration(double[] levels)
{
    public const int Pieces = 8;

    [ProtoMember(1)]
    public double[] Levels { get; } = levels;

    /// <summary>The piece that a chance falls in, and how far along it.</summary>
    public static (int Knot, double Share) Locate(double chance)
    {
        var position = chance > 0 ? double.MinNative(chance, 1) * Pieces : 0;
        var knot = Math.Min((int)position, Pieces - 1);
        return (knot, position - knot);
    }

    [ProtoAfterDeserialization]
    public void Check() =>
        StoredModel.Require(
            Levels?.Length == Pieces + 1 && Array.TrueForAll(Levels, level => level is >= 0 and <= 1),
            "calibration"
        );

    public double Apply(double chance)
    {
        var (knot, share) = Locate(chance);
        return double.Lerp(Levels[knot], Levels[knot + 1], share);
    }
}

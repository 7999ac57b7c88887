namespace BidOrleans.Learning.Auto.Serving;

/// <summary>
/// A rising, piecewise-linear correction to the reported win probability. Choosing the best-looking bid favours the
/// places where a model is too hopeful, so even a sound model overstates its own bids. It changes no bid.
/// </summary>
internal sealed class Calibration(double[] levels)
{
    public const int Pieces = 8;

    public double[] Levels => levels;

    /// <summary>The piece that a chance falls in, and how far along it.</summary>
    public static (int Knot, double Share) Locate(double chance)
    {
        var position = chance > 0 ? double.MinNative(chance, 1) * Pieces : 0;
        var knot = Math.Min((int)position, Pieces - 1);
        return (knot, position - knot);
    }

    public double Apply(double chance)
    {
        var (knot, share) = Locate(chance);
        return double.Lerp(levels[knot], levels[knot + 1], share);
    }
}

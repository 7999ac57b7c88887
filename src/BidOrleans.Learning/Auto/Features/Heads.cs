namespace BidOrleans.Learning.Auto.Features;

/// <summary>
/// The numbers that a row of weights adds to. They fit one vector, so one pass serves every regression.
/// </summary>
internal static class Heads
{
    public const int Count = 8;
    public const int LinearLocation = 0;

    /// <summary>The log-odds that no competitor clears the floor.</summary>
    public const int Atom = 7;

    private const int LogSpreadOfLog = 5;

    public static int Location(PriceAxis axis) => (int)axis;

    /// <summary>Whether a regression's spread differs by term. The others have one spread for all auctions.</summary>
    public static bool HasSpread(PriceAxis axis) => axis is PriceAxis.Log or PriceAxis.Markup;

    /// <summary>For an axis that <see cref="HasSpread"/>.</summary>
    public static int LogSpread(PriceAxis axis) => LogSpreadOfLog + (axis - PriceAxis.Log);
}

/// <summary>
/// A normal belief about each of the <see cref="Heads"/>: one row's weights, or their sum over an auction's terms. The
/// rows are stored in a <see cref="RawArray{T}"/>, so these fields cannot change.
/// </summary>
internal struct Belief
{
    public Vector256<float> Mean;
    public Vector256<float> Variance;
}

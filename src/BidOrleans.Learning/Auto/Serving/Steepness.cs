namespace BidOrleans.Learning.Auto.Serving;

/// <summary>
/// The power to which the win curve is raised before a bid is chosen. Each band of values has its own, which is 1
/// unless trials show the curve's slope to be wrong.
/// </summary>
internal static class Steepness
{
    public const int Bands = 16;

    public static float[] AsModelled { get; } = [.. Enumerable.Repeat(1f, Bands)];

    /// <summary>There are about two bands to each doubling of the value, and they wrap round.</summary>
    public static int BandOf(double value) => (int)(BitConverter.DoubleToUInt64Bits(value) >> 51) % Bands;
}

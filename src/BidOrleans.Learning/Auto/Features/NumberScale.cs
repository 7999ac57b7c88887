using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;

namespace BidOrleans.Learning.Auto.Features;

/// <summary>
/// How to bring one numeric field to unit scale, as learned from its past values.
/// </summary>
[ProtoContract]
internal struct NumberScale
{
    public const int Octiles = 8;
    private const double MaxDeviations = 8;

    [ProtoMember(1)]
    public double Low;

    [ProtoMember(2)]
    public double High;

    [ProtoMember(3)]
    public double Mean;

    [ProtoMember(4)]
    public double Deviation;

    /// <summary>What is added before the logarithm, or NaN for a field that takes none.</summary>
    [ProtoMember(5)]
    public double Shift;

    [ProtoMember(6)]
    public double CurvedMean;

    [ProtoMember(7)]
    public double CurvedDeviation;

    /// <summary>The share of auctions that have this field.</summary>
    [ProtoMember(8)]
    public double Presence;
    public OctileCuts Cuts;

    [ProtoMember(9)]
    public double[] StoredCuts
    {
        readonly get => [.. Cuts];
        init => value.CopyTo(Cuts);
    }

    public readonly bool IsSound => Low <= High && Deviation > 0 && CurvedDeviation > 0;

    public static NumberScale Learn(List<double> numbers, int auctions, bool isPrice)
    {
        var sorted = numbers.ToArray();
        Array.Sort(sorted);
        double At(double share) => sorted[(int)Math.Round(share * (sorted.Length - 1))];

        // Outliers are pulled in to a few times the span of the bulk, so that one of them cannot flatten the rest.
        var span = At(0.99) - At(0.01) is > 0 and var bulk ? bulk : sorted[^1] - sorted[0];
        var scale = new NumberScale
        {
            Low = At(0.01) - (2 * span),
            High = At(0.99) + (2 * span),
            Shift = double.NaN,
            Presence = (double)sorted.Length / auctions,
        };
        var skewed = sorted[0] >= 0 && At(0.95) - At(0.5) > 2.5 * (At(0.5) - At(0.05));
        if ((isPrice || skewed) && sorted[^1] > 0)
            scale.Shift = sorted[0] > 0 ? sorted[0] * 1e-6 : Array.Find(sorted, n => n > 0) / 2;
        (scale.Mean, scale.Deviation) = Moments(sorted, n => Math.Clamp(n, scale.Low, scale.High));
        (scale.CurvedMean, scale.CurvedDeviation) = Moments(sorted, scale.Curve);
        for (var k = 0; k < Octiles - 1; k++)
            scale.Cuts[k] = At((k + 1.0) / Octiles);
        return scale;
    }

    public readonly float Plain(double number) => (float)((double.ClampNative(number, Low, High) - Mean) / Deviation);

    public readonly float Curved(double number) =>
        (float)double.ClampNative((Curve(number) - CurvedMean) / CurvedDeviation, -MaxDeviations, MaxDeviations);

    /// <summary>Whether a number is within the range that this scale tells apart.</summary>
    public readonly bool Covers(double number) =>
        double.IsFinite(CurvedDeviation) && !double.IsNaN(Shift)
            ? Math.Abs(Curved(number)) < MaxDeviations
            : number >= Low && number <= High;

    public readonly int Octile(double number)
    {
        var octile = 0;
        for (var k = 0; k < Octiles - 1; k++)
            octile += number > Cuts[k] ? 1 : 0;
        return octile;
    }

    // A constant field gets an infinite deviation, so that it encodes as 0.
    private static (double Mean, double Deviation) Moments(double[] numbers, Func<double, double> map)
    {
        var (mean, deviation) = Array.ConvertAll(numbers, n => map(n)).MeanStandardDeviation();
        return (mean, deviation > 1e-12 * Math.Abs(mean) && deviation > 1e-150 ? deviation : double.PositiveInfinity);
    }

    private readonly double Curve(double number) =>
        double.IsNaN(Shift) ? Math.Clamp(number, Low, High) : Math.Log(Math.Max(number, 0) + Shift);

    [InlineArray(Octiles - 1)]
    public struct OctileCuts
    {
        private double first;
    }
}

using System.Runtime.CompilerServices;

namespace BidOrleans.Learning.Auto;

/// <summary>
/// A learned noise distribution, F(z) = sigmoid(g(z)). The slope of g is positive, linear between seven knots and constant
/// outside them, so F can be skewed and can have light or heavy tails. With every slope 1 it is the logistic.
/// </summary>
internal sealed class NoiseShape
{
    public const int Knots = 7;
    public const double Spacing = 1.5;
    public const double FirstKnot = -Spacing * Middle;
    public const int Middle = Knots / 2;

    private readonly double[] slopes = new double[Knots];
    private readonly double[] levels = new double[Knots];

    public NoiseShape(ReadOnlySpan<double> logSlopes)
    {
        for (var k = 0; k < Knots; k++)
            slopes[k] = Math.Exp(logSlopes[k]);
        for (var k = 1; k < Knots; k++)
            levels[k] = levels[k - 1] + (Spacing * (slopes[k - 1] + slopes[k]) / 2);
        var middle = levels[Middle];
        for (var k = 0; k < Knots; k++)
            levels[k] -= middle;
    }

    public ReadOnlySpan<double> Slopes => slopes;

    /// <summary>g at the first knot.</summary>
    public double FirstLevel => levels[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point At(double z)
    {
        var k = double.ConvertToIntegerNative<int>(double.ClampNative((z - FirstKnot) * (1 / Spacing), 0, Knots - 2));
        var offset = z - (FirstKnot + (k * Spacing));
        var inside = double.ClampNative(offset, 0, Spacing);
        var right = inside * (offset - (inside / 2)) * (1 / Spacing);
        var slope = slopes[k] + ((slopes[k + 1] - slopes[k]) * inside * (1 / Spacing));
        return new(
            k,
            offset - right,
            right,
            levels[k] + (slopes[k] * (offset - right)) + (slopes[k + 1] * right),
            slope
        );
    }

    /// <summary>Turns derivatives in the slopes and in g at the knots into derivatives in the log slopes.</summary>
    public void ToLogSlopeGradient(Span<double> bySlope, ReadOnlySpan<double> byLevel)
    {
        for (var k = 0; k < Knots; k++)
        {
            for (var j = Math.Min(k, Middle); j < Math.Max(k, Middle); j++)
            {
                var share = Math.Sign(k - Middle) * byLevel[k] * Spacing / 2;
                bySlope[j] += share;
                bySlope[j + 1] += share;
            }
        }

        for (var k = 0; k < Knots; k++)
            bySlope[k] *= slopes[k];
    }

    /// <summary>g and its slope at a point, where g = g(knot) + Left·slope(knot) + Right·slope(knot + 1).</summary>
    public readonly record struct Point(int Knot, double Left, double Right, double Level, double Slope);
}

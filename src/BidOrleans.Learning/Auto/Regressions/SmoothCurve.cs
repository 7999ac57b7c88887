using System.Runtime.CompilerServices;

namespace BidOrleans.Learning.Auto.Regressions;

/// <summary>
/// One regression's win curve for one auction, with prices in the model's unit:
/// Base + Weight·sigmoid(g((y − Location)·Precision)), where y is the price's place on the axis.
/// </summary>
internal struct SmoothCurve
{
    public PriceAxis Axis;
    public float Shift;
    public float Top;
    public float Location;
    public float Precision;
    public float Base;
    public float Weight;
    public ShapeRamps Shape;

    /// <summary>The same curve as one part of a mixture.</summary>
    public readonly SmoothCurve Times(float share) => this with { Base = Base * share, Weight = Weight * share };

    public readonly float At(float price)
    {
        var shifted = Axis == PriceAxis.Margin ? (price + Shift) / float.MaxNative(Top - price, Shift) : price + Shift;
        var y = Axis == PriceAxis.Linear ? price : MathF.Log(float.MaxNative(shifted, 1e-30f));
        var offset = float.ClampNative((y - Location) * Precision, -1e3f, 1e3f) - ShapeRamps.FirstKnot;
        var level = Shape.FirstLevel + (Shape.FirstSlope * offset);
        for (var k = 0; k < ShapeRamps.Count; k++, offset -= ShapeRamps.Spacing)
        {
            var inside = float.ClampNative(offset, 0, ShapeRamps.Spacing);
            level += Shape.Gains[k] * inside * (offset - (inside / 2));
        }

        return Base + (Weight / (1 + MathF.Exp(-float.ClampNative(level, -60, 60))));
    }
}

/// <summary>
/// A <see cref="NoiseShape"/> with no branch in it: a line, plus a rounded ramp from each knot but the last.
/// </summary>
internal struct ShapeRamps
{
    public const int Count = NoiseShape.Knots - 1;
    public const float Spacing = (float)NoiseShape.Spacing;
    public const float FirstKnot = (float)NoiseShape.FirstKnot;

    public float FirstLevel;
    public float FirstSlope;
    public RampGains Gains;

    public ShapeRamps(in NoiseShape shape)
    {
        FirstLevel = (float)shape.FirstLevel;
        FirstSlope = (float)shape.SlopeAt(0);
        for (var k = 0; k < Count; k++)
            Gains[k] = (float)((shape.SlopeAt(k + 1) - shape.SlopeAt(k)) * (1 / NoiseShape.Spacing));
    }

    [InlineArray(Count)]
    public struct RampGains
    {
        private float first;
    }
}

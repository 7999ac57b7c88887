namespace BidOrleans.Learning.Auto;

/// <summary>
/// One regression's win curve for one auction, with prices in the basis's unit:
/// Base + Weight·sigmoid(g((y − Location)·Precision)), where y is the price, or log(price + Shift) if IsLog.
/// </summary>
internal readonly record struct SmoothCurve(
    bool IsLog,
    float Shift,
    float Location,
    float Precision,
    float Base,
    float Weight,
    ShapeRamps Shape
);

/// <summary>A <see cref="NoiseShape"/> with no branch in it: a line, plus a rounded ramp from each knot but the last.</summary>
internal struct ShapeRamps
{
    public const int Count = NoiseShape.Knots - 1;
    public const float Spacing = (float)NoiseShape.Spacing;
    public const float FirstKnot = (float)NoiseShape.FirstKnot;

    public float FirstLevel;
    public float FirstSlope;
    public RampGains Gains;

    public ShapeRamps(NoiseShape shape)
    {
        (FirstLevel, FirstSlope) = ((float)shape.FirstLevel, (float)shape.Slopes[0]);
        for (var k = 0; k < Count; k++)
            Gains[k] = (float)((shape.Slopes[k + 1] - shape.Slopes[k]) / NoiseShape.Spacing);
    }

    [System.Runtime.CompilerServices.InlineArray(Count)]
    public struct RampGains
    {
        private float first;
    }
}

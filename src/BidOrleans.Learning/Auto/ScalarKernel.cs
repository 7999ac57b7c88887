namespace BidOrleans.Learning.Auto;

/// <summary>The plain version of a bid's arithmetic.</summary>
internal readonly struct ScalarKernel : IKernel
{
    public static void SumRows(float[] rows, ReadOnlySpan<Term> terms, int offset, Span<float> sum)
    {
        sum.Clear();
        foreach (var term in terms)
        {
            var row = rows.AsSpan((term.Row * Blend.Width) + offset, sum.Length);
            for (var k = 0; k < sum.Length; k++)
                sum[k] += row[k] * term.Amount;
        }
    }

    public static void Softmax(Span<float> logits, int first, int last)
    {
        float peak = logits[0],
            total = 0;
        for (var k = first; k <= last; k++)
            peak = float.MaxNative(peak, logits[k]);
        for (var k = 0; k < logits.Length; k++)
            total += logits[k] = k == 0 || (k >= first && k <= last) ? MathF.Exp(logits[k] - peak) : 0;
        for (var k = 0; k < logits.Length; k++)
            logits[k] /= total;
    }

    public static void Accumulate(Span<float> masses, float share)
    {
        float total = 0;
        foreach (ref var mass in masses)
            mass = share * (total += mass);
    }

    public static void FillGrid(Line price, Line below, Line above, int split, Span<float> prices, Span<float> chances)
    {
        for (var i = 0; i < prices.Length; i++)
        {
            (prices[i], chances[i]) = (
                price.Start + (i * price.Step),
                i < split ? below.Start + (i * below.Step) : above.Start + (i * above.Step)
            );
        }
    }

    public static void AddCurve(in SmoothCurve curve, ReadOnlySpan<float> prices, Span<float> chances)
    {
        for (var i = 0; i < prices.Length; i++)
        {
            var y = curve.IsLog ? MathF.Log(float.MaxNative(prices[i] + curve.Shift, 1e-30f)) : prices[i];
            var offset = float.ClampNative((y - curve.Location) * curve.Precision, -1e3f, 1e3f) - ShapeRamps.FirstKnot;
            var level = curve.Shape.FirstLevel + (curve.Shape.FirstSlope * offset);
            for (var k = 0; k < ShapeRamps.Count; k++, offset -= ShapeRamps.Spacing)
            {
                var inside = float.ClampNative(offset, 0, ShapeRamps.Spacing);
                level += curve.Shape.Gains[k] * inside * (offset - (inside / 2));
            }

            chances[i] += curve.Base + (curve.Weight / (1 + MathF.Exp(-float.ClampNative(level, -60, 60))));
        }
    }

    public static int BestSurplus(float value, ReadOnlySpan<float> prices, ReadOnlySpan<float> chances)
    {
        var (best, most) = (0, float.NegativeInfinity);
        for (var i = 0; i < prices.Length; i++)
        {
            if ((value - prices[i]) * chances[i] is var surplus && surplus > most)
                (best, most) = (i, surplus);
        }

        return best;
    }
}

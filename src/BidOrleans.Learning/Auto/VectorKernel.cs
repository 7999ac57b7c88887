using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace BidOrleans.Learning.Auto;

/// <summary><see cref="ScalarKernel"/> in vectors of whatever width the processor has.</summary>
internal readonly struct VectorKernel : IKernel
{
    public static void SumRows(float[] rows, ReadOnlySpan<Term> terms, int offset, Span<float> sum)
    {
        var table = MemoryMarshal.Cast<float, Vector<float>>(rows.AsSpan(offset));
        var sums = MemoryMarshal.Cast<float, Vector<float>>(sum);
        var (stride, lane) = (Blend.Width / Vector<float>.Count, 0);

        // Six sums at a time stay in registers while the rows go by.
        for (; lane + 6 <= sums.Length; lane += 6)
        {
            Vector<float> a = default,
                b = default,
                c = default,
                d = default,
                e = default,
                f = default;
            foreach (var term in terms)
            {
                var row = table.Slice((term.Row * stride) + lane, 6);
                var amount = new Vector<float>(term.Amount);
                (a, b, c) = (
                    Vector.MultiplyAddEstimate(row[0], amount, a),
                    Vector.MultiplyAddEstimate(row[1], amount, b),
                    Vector.MultiplyAddEstimate(row[2], amount, c)
                );
                (d, e, f) = (
                    Vector.MultiplyAddEstimate(row[3], amount, d),
                    Vector.MultiplyAddEstimate(row[4], amount, e),
                    Vector.MultiplyAddEstimate(row[5], amount, f)
                );
            }

            (sums[lane], sums[lane + 1], sums[lane + 2], sums[lane + 3], sums[lane + 4], sums[lane + 5]) = (
                a,
                b,
                c,
                d,
                e,
                f
            );
        }

        for (; lane < sums.Length; lane++)
        {
            var total = Vector<float>.Zero;
            foreach (var term in terms)
                total = Vector.MultiplyAddEstimate(table[(term.Row * stride) + lane], new(term.Amount), total);
            sums[lane] = total;
        }
    }

    public static void Softmax(Span<float> logits, int first, int last)
    {
        logits[1..first].Fill(float.MinValue);
        logits[(last + 1)..].Fill(float.MinValue);
        var lanes = MemoryMarshal.Cast<float, Vector<float>>(logits);
        var peaks = lanes[0];
        foreach (var lane in lanes)
            peaks = Vector.MaxNative(peaks, lane);
        var (peak, totals) = (new Vector<float>(Greatest(peaks)), Vector<float>.Zero);
        foreach (ref var lane in lanes)
        {
            var gap = lane - peak;
            totals += lane = Vector.ConditionalSelect(
                Vector.GreaterThan(gap, new(-60)),
                Exp(Vector.MaxNative(gap, new(-60))),
                Vector<float>.Zero
            );
        }

        var scale = 1 / Vector.Sum(totals);
        foreach (ref var lane in lanes)
            lane *= scale;
    }

    // A shuffle's index of 4 gives 0, so each shifts the four numbers up.
    public static void Accumulate(Span<float> masses, float share)
    {
        var carried = Vector128<float>.Zero;
        foreach (ref var four in MemoryMarshal.Cast<float, Vector128<float>>(masses))
        {
            var sums = four + Vector128.Shuffle(four, Vector128.Create(4, 0, 1, 2));
            sums += Vector128.Shuffle(sums, Vector128.Create(4, 4, 0, 1));
            four = (sums + carried) * share;
            carried += Vector128.Shuffle(sums, Vector128.Create(3));
        }
    }

    public static void FillGrid(Line price, Line below, Line above, int split, Span<float> prices, Span<float> chances)
    {
        var points = MemoryMarshal.Cast<float, Vector<float>>(prices);
        var odds = MemoryMarshal.Cast<float, Vector<float>>(chances);
        var positions = Vector<float>.Indices;
        for (var i = 0; i < points.Length; i++, positions += new Vector<float>(Vector<float>.Count))
        {
            points[i] = Affine(positions, price.Step, price.Start);
            odds[i] = Vector.ConditionalSelect(
                Vector.LessThan(positions, new(split)),
                Affine(positions, below.Step, below.Start),
                Affine(positions, above.Step, above.Start)
            );
        }
    }

    public static void AddCurve(in SmoothCurve curve, ReadOnlySpan<float> prices, Span<float> chances)
    {
        var points = MemoryMarshal.Cast<float, Vector<float>>(prices);
        var sums = MemoryMarshal.Cast<float, Vector<float>>(chances);
        var spacing = new Vector<float>(ShapeRamps.Spacing);
        for (var i = 0; i < points.Length; i++)
        {
            var y = curve.IsLog
                ? Log(Vector.MaxNative(points[i] + new Vector<float>(curve.Shift), new(1e-30f)))
                : points[i];
            var offset =
                Vector.ClampNative((y - new Vector<float>(curve.Location)) * curve.Precision, new(-1e3f), new(1e3f))
                - new Vector<float>(ShapeRamps.FirstKnot);
            var level = new Vector<float>(curve.Shape.FirstLevel) + (offset * curve.Shape.FirstSlope);
            for (var k = 0; k < ShapeRamps.Count; k++, offset -= spacing)
            {
                var inside = Vector.ClampNative(offset, Vector<float>.Zero, spacing);
                level = Vector.MultiplyAddEstimate(inside * curve.Shape.Gains[k], offset - (inside * 0.5f), level);
            }

            sums[i] +=
                new Vector<float>(curve.Base)
                + (
                    new Vector<float>(curve.Weight)
                    / (Vector<float>.One + Exp(-Vector.ClampNative(level, new(-60), new(60))))
                );
        }
    }

    public static int BestSurplus(float value, ReadOnlySpan<float> prices, ReadOnlySpan<float> chances)
    {
        var points = MemoryMarshal.Cast<float, Vector<float>>(prices);
        var odds = MemoryMarshal.Cast<float, Vector<float>>(chances);
        var (most, best, positions) = (
            new Vector<float>(float.NegativeInfinity),
            Vector<float>.Zero,
            Vector<float>.Indices
        );
        for (var i = 0; i < points.Length; i++, positions += new Vector<float>(Vector<float>.Count))
        {
            var surplus = (new Vector<float>(value) - points[i]) * odds[i];
            var better = Vector.GreaterThan(surplus, most);
            (most, best) = (
                Vector.ConditionalSelect(better, surplus, most),
                Vector.ConditionalSelect(better, positions, best)
            );
        }

        return (int)
            -Greatest(Vector.ConditionalSelect(Vector.Equals(most, new(Greatest(most))), -best, new(float.MinValue)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Greatest(Vector<float> lanes)
    {
        var greatest = lanes[0];
        for (var k = 1; k < Vector<float>.Count; k++)
            greatest = float.MaxNative(greatest, lanes[k]);
        return greatest;
    }

    // Vector.Exp and Vector.Log handle every special case, at several times the cost. These take arguments that are known
    // to be in range, and are good to about 3e-7: a power of two from the exponent bits, and a series for the rest.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Exp(Vector<float> x)
    {
        var twos = Vector.Round(x * 1.442695041f);
        var rest = x - (twos * 0.693359375f) + (twos * 2.12194440e-4f);
        var square = rest * rest;
        var series =
            Affine(rest, 1, 1)
            + (
                square
                * (Affine(rest, 1 / 6f, 1 / 2f) + (square * (Affine(rest, 1 / 120f, 1 / 24f) + (square * (1 / 720f)))))
            );
        return Vector.AsVectorSingle(Vector.AsVectorInt32(series) + (Vector.ConvertToInt32Native(twos) << 23));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Log(Vector<float> x)
    {
        const int RootOfHalf = 0x3F3504F3;
        var twos = (Vector.AsVectorInt32(x) - new Vector<int>(RootOfHalf)) >> 23;
        var rest = Vector.AsVectorSingle(Vector.AsVectorInt32(x) - (twos << 23));
        var ratio = (rest - Vector<float>.One) / (rest + Vector<float>.One);
        var square = ratio * ratio;
        return (Vector.ConvertToSingle(twos) * 0.693147181f)
            + (ratio * (Affine(square, 2 / 3f, 2) + (square * square * Affine(square, 2 / 7f, 2 / 5f))));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Affine(Vector<float> x, float slope, float intercept) =>
        Vector.MultiplyAddEstimate(x, new(slope), new(intercept));
}

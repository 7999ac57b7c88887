using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.Statistics;

namespace BidOrleans.Learning.Auto;

/// <summary>
/// Minus the log of the mass that a <see cref="Regression"/> puts on each outcome's interval, summed.
/// With y the price on the axis: P(price ≤ y) = atom + (1 − atom)·F((y − location) / spread).
/// </summary>
internal sealed class RegressionLoss
{
    /// <summary>A reported price counts as an interval this wide on either side, so that a spike cannot make the likelihood infinite.</summary>
    private const double Blur = 0.01;

    /// <summary>A price above this many values counts only as being that high: no bid goes there, and outliers do.</summary>
    private const double Ceiling = 2;

    /// <summary>The number of outcomes that share a price level.</summary>
    private const int Era = 1000;

    private readonly Design design;
    private readonly bool hasAtom;
    private readonly (double Lower, double Upper)[] intervals;

    /// <summary>The curvature of each outcome's loss in its location, from the last evaluation that measured information.</summary>
    private readonly float[] curvatures;

    /// <summary>How far each reported price pulls the fit to itself, from 0 to 1.</summary>
    private readonly float[] leverages;

    public RegressionLoss(Design design, PriceAxis axis, double unit)
    {
        (this.design, hasAtom, intervals) = (design, axis == PriceAxis.Markup, new (double, double)[design.Count]);
        (curvatures, leverages) = (new float[design.Count], new float[design.Count]);
        for (var i = 0; i < design.Count; i++)
        {
            var seen = design.Observations[i];
            var (lower, upper) =
                !seen.IsExact ? (seen.Lower, seen.Upper)
                : seen.Price > Ceiling * Math.Max(seen.Auction.Value, seen.Bid)
                    ? (Ceiling * Math.Max(seen.Auction.Value, seen.Bid), double.PositiveInfinity)
                : (seen.Price * (1 - Blur), seen.Price * (1 + Blur));
            double Place(double price) => double.IsFinite(price) ? axis.Place(seen.Auction, price, unit) : price;
            intervals[i] = (Place(lower), Math.Max(Place(upper), Place(lower) + 1e-9));
        }
    }

    /// <summary>Where the outcomes lie on the axis, as a place to start.</summary>
    public double Centre => Statistics.Median(intervals.Select(i => double.IsFinite(i.Upper) ? i.Upper : i.Lower));

    /// <summary>
    /// Moves older outcomes to today's price level, so that a market which rose or fell as a whole still teaches what differs
    /// between its auctions. Each era's level is found by Newton steps from <paramref name="weights"/>, and the levels are
    /// shrunk together as far as chance explains their differences (James–Stein), which in a steady market is all the way.
    /// </summary>
    public void Relevel(double[] weights)
    {
        var eras = intervals.Length / Era;
        if (eras < 4)
            return;
        double[] levels = new double[eras],
            noises = new double[eras],
            gradient = new double[weights.Length],
            information = new double[weights.Length],
            moved = [.. weights];
        const int Bias = Regression.ShapeWidth + Regression.Location;
        Range Span(int era) =>
            (era == 0 ? 0 : intervals.Length - ((eras - era) * Era))..(intervals.Length - ((eras - era - 1) * Era));
        for (var era = 0; era < eras; era++)
        {
            for (var step = 0; step < 3; step++)
            {
                (moved[Bias], information[Bias]) = (weights[Bias] + levels[era], 1e-9);
                Evaluate(Span(era), moved, gradient, information);
                (levels[era], noises[era]) = (
                    levels[era] - Math.Clamp(gradient[Bias] / information[Bias], -0.5, 0.5),
                    1 / information[Bias]
                );
                if (gradient[Bias] * gradient[Bias] < 16 * information[Bias])
                    break;
            }
        }

        var kept = Math.Max(0, 1 - (2 * noises.Average() / Statistics.Variance(levels)));
        for (var era = 0; era < eras && kept > 0; era++)
        {
            var shift = kept * (levels[^1] - levels[era]);
            foreach (ref var interval in intervals.AsSpan(Span(era)))
                interval = (interval.Lower + shift, interval.Upper + shift);
        }
    }

    /// <summary>
    /// Weights are fitted to the very prices that measure the spread, so it comes out too small, and near 0 when weights outnumber
    /// prices. As in restricted maximum likelihood, each price then counts toward the spread only by 1 less its leverage.
    /// </summary>
    /// <param name="information">Each weight's, as just measured.</param>
    /// <param name="precisions">Each weight's prior precision.</param>
    /// <returns>The mean leverage of all the outcomes.</returns>
    public double AllowForLeverage(double[] information, double[] precisions)
    {
        var total = 0.0;
        for (var i = 0; i < intervals.Length; i++)
        {
            var odds = 0.0;
            foreach (var term in design.Terms(i))
            {
                var (j, own) = (
                    Regression.ShapeWidth + (Regression.Heads * term.Row),
                    curvatures[i] * term.Amount * term.Amount
                );
                odds += own / (Math.Max(0, information[j] - own) + precisions[j]);
            }

            total += odds / (1 + odds);
            leverages[i] = double.IsFinite(intervals[i].Upper - intervals[i].Lower) ? (float)(odds / (1 + odds)) : 0;
        }

        return total / intervals.Length;
    }

    /// <summary>
    /// Overwrites <paramref name="gradient"/>, and adds to <paramref name="information"/> if it is given: for a location the
    /// curvature, which holds even where the fit passes through an outcome, and for the other heads the squared gradient.
    /// </summary>
    public double Evaluate(double[] weights, double[] gradient, double[]? information = null) =>
        Evaluate(.., weights, gradient, information);

    private double Evaluate(Range outcomes, double[] weights, double[] gradient, double[]? information)
    {
        Array.Clear(gradient);
        var rows = MemoryMarshal.Cast<double, Vector256<double>>(weights.AsSpan(Regression.ShapeWidth));
        var rowGradients = MemoryMarshal.Cast<double, Vector256<double>>(gradient.AsSpan(Regression.ShapeWidth));
        var rowInformation = information is null
            ? default
            : MemoryMarshal.Cast<double, Vector256<double>>(information.AsSpan(Regression.ShapeWidth));
        var shape = new NoiseShape(weights);
        Span<double> byLevel = stackalloc double[NoiseShape.Knots];
        var (loss, product) = (0.0, 1.0);
        var (first, count) = outcomes.GetOffsetAndLength(intervals.Length);
        for (var i = first; i < first + count; i++)
        {
            var terms = design.Terms(i);
            var heads = Vector256<double>.Zero;
            foreach (var term in terms)
                heads += rows[term.Row] * term.Amount;

            var (lower, upper) = intervals[i];
            var logSpread = double.ClampNative(
                heads[Regression.LogSpread],
                -Regression.MaxLogSpread,
                Regression.MaxLogSpread
            );
            var precision = Math.Exp(-logSpread);
            loss -= leverages[i] * logSpread;
            var (hasLower, hasUpper) = (lower > double.NegativeInfinity, upper < double.PositiveInfinity);
            var zLower = hasLower ? (lower - heads[Regression.Location]) * precision : 0;
            var zUpper = hasUpper ? (upper - heads[Regression.Location]) * precision : 0;
            var (atLower, atUpper) = (shape.At(zLower), shape.At(zUpper));

            // sigmoid(U) − sigmoid(L) = (1 − e^(L−U)) / ((1 + e^−U)(1 + e^L)), which does not cancel in either tail.
            var above = hasUpper ? Math.Exp(double.MinNative(-atUpper.Level, 150)) : 0;
            var below = hasLower ? Math.Exp(double.MinNative(atLower.Level, 150)) : 0;
            var overlap = double.MinNative(above * below, 1 - 1e-12);
            var mass = (1 - overlap) / ((1 + above) * (1 + below));
            var byUpper = hasUpper ? -(above / (1 + above)) - (overlap / (1 - overlap)) : 0;
            var byLower = hasLower ? (below / (1 + below)) + (overlap / (1 - overlap)) : 0;
            var (byAtom, smoothShare) = (0.0, 1.0);
            if (hasAtom)
            {
                var atom = Numerics.Stable.Sigmoid(double.ClampNative(heads[Regression.Atom], -30, 30));
                var total = ((1 - atom) * mass) + (hasLower ? 0 : atom);
                smoothShare = (1 - atom) * mass / total;
                (byAtom, byUpper, byLower, mass) = (
                    atom - (1 - smoothShare),
                    byUpper * smoothShare,
                    byLower * smoothShare,
                    total
                );
            }

            // One logarithm serves many outcomes.
            if ((product *= mass) < 1e-100)
                (loss, product) = (loss - Math.Log(product), 1);
            AddShapeGradient(atLower, byLower, gradient, byLevel);
            AddShapeGradient(atUpper, byUpper, gradient, byLevel);
            (byLower, byUpper) = (byLower * atLower.Slope, byUpper * atUpper.Slope);
            var byHead = Vector256.Create(
                -(byLower + byUpper) * precision,
                -((byLower * zLower) + (byUpper * zUpper) + leverages[i]),
                byAtom,
                0
            );
            foreach (var term in terms)
                rowGradients[term.Row] += byHead * term.Amount;
            if (information is null)
                continue;
            curvatures[i] = (float)(
                (Bend(above, atUpper.Slope) + Bend(below, atLower.Slope)) * precision * precision * smoothShare
            );
            var learned = (byHead * byHead).WithElement(Regression.Location, curvatures[i]);
            foreach (var term in terms)
                rowInformation[term.Row] += learned * (term.Amount * term.Amount);
        }

        shape.ToLogSlopeGradient(gradient, byLevel);
        return loss - Math.Log(product);
    }

    /// <summary>The curvature that one end of an interval gives a logistic loss.</summary>
    private static double Bend(double odds, double slope) => odds / (1 + odds) / (1 + odds) * slope * slope;

    private static void AddShapeGradient(
        in NoiseShape.Point point,
        double factor,
        double[] bySlope,
        Span<double> byLevel
    )
    {
        byLevel[point.Knot] += factor;
        bySlope[point.Knot] += factor * point.Left;
        bySlope[point.Knot + 1] += factor * point.Right;
    }
}

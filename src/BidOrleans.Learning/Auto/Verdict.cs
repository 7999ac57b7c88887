using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;

namespace BidOrleans.Learning.Auto;

/// <summary>How each expert did on one outcome that it had not trained on. Stored as it lies in memory.</summary>
internal struct Verdict
{
    /// <summary>A step of the ladder, as a share of the bid or of its margin, whichever is less.</summary>
    private const double Step = 0.15;

    /// <summary>The chance that each expert gave to what happened.</summary>
    public PerExpert Mass;

    /// <summary>The chance that each expert gave our bid of winning.</summary>
    public PerExpert AtBid;

    public int Won;

    public static Verdict Of(Blend blend, in Observation seen)
    {
        var verdict = new Verdict { Won = seen.Won ? 1 : 0 };
        Span<float> alone = stackalloc float[Blend.Experts];
        for (var expert = 0; expert < Blend.Experts; expert++)
        {
            alone.Clear();
            alone[expert] = 1;
            var curve = new WinCurve<VectorKernel>(blend, seen.Auction, alone);
            (verdict.Mass[expert], verdict.AtBid[expert]) = ((float)MassOf(curve, seen), (float)curve.At(seen.Bid));
        }

        return verdict;
    }

    /// <summary>By how much a challenger's log loss is lower, per outcome, and the standard error of that.</summary>
    public static (double Mean, double Error) Advantage(
        Blend challenger,
        Blend holder,
        ReadOnlySpan<Observation> unseen
    )
    {
        var gains = new RunningStatistics();
        foreach (ref readonly var seen in unseen)
        {
            gains.Push(
                Math.Log(
                    MassOf(new(challenger, seen.Auction, challenger.Shares), seen)
                        / MassOf(new(holder, seen.Auction, holder.Shares), seen)
                )
            );
        }

        return (gains.Mean, gains.StandardDeviation / Math.Sqrt(gains.Count));
    }

    public static float Mix(in PerExpert chances, ReadOnlySpan<float> shares)
    {
        float sum = 0;
        for (var expert = 0; expert < Blend.Experts; expert++)
            sum += shares[expert] * chances[expert];
        return sum;
    }

    /// <summary>
    /// A reported price counts as the step of a ladder that it falls on. The ladder runs through our bid and ends at the value,
    /// and is the same for every expert, so spikes and densities compete fairly, on the prices that a bid could meet.
    /// </summary>
    private static double MassOf(in WinCurve<VectorKernel> curve, in Observation seen)
    {
        var (lower, upper, value) = (seen.Lower, seen.Upper, Math.Max(seen.Auction.Value, seen.Bid));
        if (seen.Price > value)
        {
            (lower, upper) = (value, double.PositiveInfinity);
        }
        else if (seen.IsExact)
        {
            var step = Math.Max(
                0.002 * (seen.Bid > 0 ? seen.Bid : value),
                Step * Math.Min(value - seen.Bid, seen.Bid > 0 ? seen.Bid : value)
            );
            var rung = Math.Ceiling((seen.Price - seen.Bid) / step);
            (lower, upper) = (
                Math.Max(seen.Auction.Floor, seen.Bid + ((rung - 1) * step)),
                Math.Min(value, seen.Bid + (rung * step))
            );
        }

        var mass = (double.IsFinite(upper) ? curve.At(upper) : 1) - (double.IsFinite(lower) ? curve.At(lower) : 0);
        return mass > 0 ? mass + 1e-4 : 1e-4;
    }

    [InlineArray(Blend.Experts)]
    public struct PerExpert
    {
        private float first;
    }
}

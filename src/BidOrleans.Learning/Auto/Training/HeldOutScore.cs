using MathNet.Numerics.Statistics;

namespace BidOrleans.Learning.Auto.Training;

/// <summary>How a new model compares with the serving one, on outcomes that neither has learned.</summary>
/// <param name="Count">How many outcomes.</param>
/// <param name="Gain">By how much the new model's log loss is lower, for each outcome.</param>
/// <param name="Error">The standard error of that.</param>
internal readonly record struct HeldOutScore(int Count, double Gain, double Error)
{
    private const int HeldOutParts = 6;
    private const int MostHeldOut = 128;

    /// <summary>
    /// With fewer outcomes than this, a standard error means little, and the newer model is taken on trust.
    /// </summary>
    private const int FewestToJudge = 16;
    private const double ErrorsToReject = 3;

    /// <summary>A newer model is nearly always the better one, so it is held back only on clear evidence.</summary>
    public bool IsClearlyWorse => Gain < -ErrorsToReject * Error;

    /// <summary>The result in words, for the campaign's status.</summary>
    public string Summary
    {
        get
        {
            if (IsClearlyWorse)
                return $"Kept the model: the new one's log loss on {Count:N0} unseen outcomes was higher by {-Gain:0.0000}.";
            var change = Gain >= 0 ? $"lower by {Gain:0.0000}" : $"higher by {-Gain:0.0000}, which chance explains";
            return $"Served a new model: its log loss on {Count:N0} unseen outcomes was {change}.";
        }
    }

    /// <summary>How many of an episode's last outcomes to judge on.</summary>
    public static int CountFor(int fresh) =>
        fresh / HeldOutParts < FewestToJudge ? 0 : Math.Min(fresh / HeldOutParts, MostHeldOut);

    public static HeldOutScore Of(PriceModel challenger, Snapshot serving, ReadOnlySpan<Observation> unseen)
    {
        var gains = new RunningStatistics();
        foreach (ref readonly var outcome in unseen)
        {
            var interval = ScoredInterval.Of(outcome);
            var buyerIndex = challenger.IndexOf(outcome.Member);
            var curve = new WinCurve<VectorKernel>(
                challenger,
                buyerIndex,
                challenger.StrategyOf(buyerIndex),
                outcome.Auction
            );
            var mass = ScoredInterval.Mass(
                interval.HasLower ? (float)curve.At(interval.Lower) : 0,
                interval.HasUpper ? (float)curve.At(interval.Upper) : 1
            );
            gains.Push(
                outcome.Weight * Math.Log(mass / interval.MassUnder(serving.For(outcome.Member), outcome.Auction))
            );
        }

        return unseen.IsEmpty
            ? default
            : new(unseen.Length, gains.Mean, gains.StandardDeviation / Math.Sqrt(gains.Count));
    }
}

using BidOrleans.Learning.Paper;

namespace BidOrleans.Evaluation.Scoring;

/// <summary>What hindsight knows of some auctions. Nothing here reaches a learner, but for the paper's horizon and maximum bid.</summary>
/// <param name="scoreFrom">How many of the first auctions are played but not scored.</param>
internal sealed class Survey(long scoreFrom)
{
    private const int Steps = 1000;

    // Sums that start at a factor, in steps of a thousandth: at factor k, surplus = Σ level − k·Σ slope.
    private readonly double[] level = new double[Steps + 2];
    private readonly double[] slope = new double[Steps + 2];
    private readonly PriorityQueue<byte, double> largestValues = new();

    public long ScoreFrom => scoreFrom;

    public long Auctions { get; private set; }

    /// <summary>The largest value that is not an outlier.</summary>
    public double MaxValue => PriceScale.Of(largestValues.UnorderedItems.Select(item => item.Priority), Auctions);

    /// <summary>What one would earn who knew every price.</summary>
    public double HindsightSurplus { get; private set; }

    /// <summary>The one share of the value, raised to the floor where need be, that would have earned most.</summary>
    public double BestFactor()
    {
        var (best, most, levelSum, slopeSum) = (1.0, 0.0, 0.0, 0.0);
        for (var step = 0; step <= Steps; step++)
        {
            (levelSum, slopeSum) = (levelSum + level[step], slopeSum + slope[step]);
            if (levelSum - (slopeSum * step / Steps) is var surplus && surplus > most)
                (best, most) = ((double)step / Steps, surplus);
        }

        return best;
    }

    public void Add(AuctionRow row)
    {
        if (largestValues.Count <= PriceScale.MostOutliers)
            largestValues.Enqueue(0, row.Value);
        else
            largestValues.EnqueueDequeue(0, row.Value);
        if (Auctions++ < scoreFrom || row.Value <= row.PriceToBeat)
            return;
        HindsightSurplus += row.Value - row.PriceToBeat;
        var winsFrom = (int)Math.Ceiling(Steps * row.PriceToBeat / row.Value);
        if (row.PriceToBeat == row.Floor)
        {
            level[0] += row.Value - row.Floor;
            level[winsFrom] -= row.Value - row.Floor;
        }

        (level[winsFrom], slope[winsFrom]) = (level[winsFrom] + row.Value, slope[winsFrom] + row.Value);
    }
}

using BidOrleans.Learning;
using MathNet.Numerics.Statistics;

namespace BidOrleans.Evaluation.Logs;

/// <summary>Follows a log's prices for the faults that no single cell shows.</summary>
internal sealed class PriceChecks
{
    /// <summary>Values and prices this many times apart are taken to be in different units.</summary>
    private const double UnitGap = 50;

    /// <summary>In a log this short, either fault could be chance.</summary>
    private const int FewRows = 5;

    private (double Value, double Price) sums;
    private (double Value, double Price) last;
    private long rows;
    private long contradictions;

    public void Add(AuctionRow row)
    {
        sums = (sums.Value + last.Value, sums.Price + last.Price);
        last = (row.Value, row.Past?.Bid ?? row.MinToWin);
        rows++;
        contradictions += row.Past is var (bid, won) && Observation.Contradicts(bid, won, row.MinToWin) ? 1 : 0;
    }

    /// <summary>Whether the last row holds the sums of the others, as a spreadsheet leaves them, perhaps rounded.</summary>
    public bool EndsInSums(bool hasValues) =>
        rows > FewRows && IsSum(last.Price, sums.Price) && (!hasValues || IsSum(last.Value, sums.Value));

    public IEnumerable<string> Warnings(List<AuctionRow> sample)
    {
        var ratio = sample
            .Where(row => row.Value > 0 && row.MinToWin > 0)
            .Select(row => row.MinToWin / row.Value)
            .Median();
        if (rows > FewRows && ratio is > UnitGap or < 1 / UnitGap)
            yield return $"the price to beat is typically {(ratio > 1 ? $"{ratio:N0} times the value" : $"1/{1 / ratio:N0} of the value")}. Check that they are in the same unit.";
        if (contradictions > 0)
            yield return $"in {contradictions:N0} {(contradictions == 1 ? "row" : "rows")}, a bid won under the price to beat or lost at or over it. Those prices are dropped, and the outcomes kept.";
    }

    private static bool IsSum(double cell, double sum) => sum > 0 && Math.Abs(cell - sum) <= 1e-3 * sum;
}

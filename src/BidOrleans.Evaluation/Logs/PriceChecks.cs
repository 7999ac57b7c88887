using MathNet.Numerics.Statistics;

namespace BidOrleans.Evaluation.Logs;

/// <summary>Follows a log's prices for the faults that no single cell shows.</summary>
internal sealed class PriceChecks
{
    /// <summary>Values and prices this many times apart are taken to be in different units.</summary>
    private const double UnitGap = 50;

    /// <summary>No buyer bids this many times what an auction is worth.</summary>
    private const double GreatestBidShare = 3;

    // A real log of this many rows has both wins and losses.
    private const int SuspectWins = 20;
    private const int SuspectLosses = 1000;

    /// <summary>In a log this short, either fault could be chance.</summary>
    private const int FewRows = 5;

    private (double Value, double Price) sums;
    private (double Value, double Price) last;
    private long rows;
    private long wins;
    private long losses;

    public void Add(AuctionRow row)
    {
        sums = (sums.Value + last.Value, sums.Price + last.Price);
        last = (row.Value, row.Past?.Bid ?? row.MinToWin);
        rows++;
        wins += row.Past is { Won: true } ? 1 : 0;
        losses += row.Past is { Won: false } ? 1 : 0;
    }

    /// <summary>Whether the last row holds the sums of the others, as a spreadsheet leaves them, perhaps rounded.</summary>
    public bool EndsInSums(bool hasValues) =>
        rows > FewRows && IsSum(last.Price, sums.Price) && (!hasValues || IsSum(last.Value, sums.Value));

    /// <summary>The faults that would teach a campaign a wrong market.</summary>
    public IEnumerable<string> Hazards(List<AuctionRow> sample)
    {
        if (rows <= FewRows)
            yield break;
        var priceRatio = MedianShareOfValue(sample, row => row.MinToWin);
        if (priceRatio is > UnitGap or < 1 / UnitGap)
            yield return $"the price to beat is typically {InWords(priceRatio)}. Check that they are in the same unit.";
        var bidRatio = MedianShareOfValue(sample, row => row.Past?.Bid ?? 0);
        if (bidRatio is > GreatestBidShare or < 1 / UnitGap)
            yield return $"the bid is typically {InWords(bidRatio)}, so they seem to be in different units, such as micros or CPM. Convert them to one.";

        if (wins >= SuspectWins && losses <= wins / 1000)
            yield return "it has wins only, so any bid would seem to win. Use a log that has the lost auctions too.";
        if (losses >= SuspectLosses && wins == 0)
            yield return "it has losses only, so no bid would seem to win. Use a log that has the won auctions too.";
    }

    private static double MedianShareOfValue(List<AuctionRow> sample, Func<AuctionRow, double> price) =>
        sample.Where(row => row.Value > 0 && price(row) > 0).Select(row => price(row) / row.Value).Median();

    private static string InWords(double ratio) =>
        ratio > 1 ? $"{ratio:N0} times the value" : $"1/{1 / ratio:N0} of the value";

    private static bool IsSum(double cell, double sum) => sum > 0 && Math.Abs(cell - sum) <= 1e-3 * sum;
}

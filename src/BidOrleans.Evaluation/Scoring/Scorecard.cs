using System.Runtime.InteropServices;
using BidOrleans.Learning;

namespace BidOrleans.Evaluation.Scoring;

/// <summary>A group of bids with a like win probability: their mean probability, and the share of them that won.</summary>
internal sealed record Decile(double Predicted, double Actual, long Bids);

/// <summary>What one way of bidding earned. Its memory does not grow with the number of auctions.</summary>
internal sealed class Scorecard(string name, Survey survey, bool keepsSegments)
{
    private const int CurvePoints = 200;
    private const int ChanceBins = 5000;
    private const int MaxSegments = 50_000;

    private readonly (long Bids, double Chances, long Wins)[] bins = new (long, double, long)[ChanceBins];
    private long played;

    public string Name => name;

    /// <summary>What the bidder had to say at the end, such as which model was serving.</summary>
    public string? Note { get; set; }

    public long Auctions { get; private set; }

    public long Bids { get; private set; }

    public long Wins { get; private set; }

    public double Spend { get; private set; }

    public double Surplus { get; private set; }

    /// <summary>What the wins were worth.</summary>
    public double Value => Spend + Surplus;

    /// <summary>The mean of the surplus under the true prices, where they are known.</summary>
    public double ExpectedSurplus { get; private set; }

    /// <summary>Running totals, at evenly spaced auctions.</summary>
    public List<(long Auction, double Surplus, double ExpectedSurplus)> Curve { get; } = [(survey.ScoreFrom, 0, 0)];

    /// <summary>The auctions and the surplus of each category.</summary>
    public Dictionary<Cell, (long Auctions, double Surplus)> Segments { get; } = [];

    public void Add(AuctionRow row, Quote? quote)
    {
        if (played++ < survey.ScoreFrom)
            return;
        Auctions++;
        var surplus = quote is { } made ? Settle(row, made) : 0;
        if (
            played == survey.Auctions
            || Auctions % Math.Max(1, (survey.Auctions - survey.ScoreFrom) / CurvePoints) == 0
        )
        {
            Curve.Add((played, Surplus, ExpectedSurplus));
        }

        foreach (var cell in keepsSegments ? row.Cells : [])
        {
            if (cell.Category is null || (Segments.Count == MaxSegments && !Segments.ContainsKey(cell)))
                continue;
            ref var segment = ref CollectionsMarshal.GetValueRefOrAddDefault(Segments, cell, out _);
            segment = (segment.Auctions + 1, segment.Surplus + surplus);
        }
    }

    /// <summary>The bids of the second half of the auctions, in up to ten groups of equal size by win probability.</summary>
    public List<Decile> Calibration()
    {
        var (deciles, total, passed) = (new List<Decile>(), bins.Sum(bin => bin.Bids), 0L);
        (long Bids, double Chances, long Wins) group = default;
        foreach (var bin in bins.Where(bin => bin.Bids > 0))
        {
            (group, passed) = (
                (group.Bids + bin.Bids, group.Chances + bin.Chances, group.Wins + bin.Wins),
                passed + bin.Bids
            );
            if (10 * passed / total == 10 * (passed - group.Bids) / total)
                continue;
            deciles.Add(new(group.Chances / group.Bids, (double)group.Wins / group.Bids, group.Bids));
            group = default;
        }

        return deciles;
    }

    private double Settle(AuctionRow row, Quote quote)
    {
        var won = quote.Bid >= row.PriceToBeat;
        var surplus = won ? row.Value - quote.Bid : 0;
        (Bids, Wins, Spend, Surplus) = (
            Bids + 1,
            Wins + (won ? 1 : 0),
            Spend + (won ? quote.Bid : 0),
            Surplus + surplus
        );
        ExpectedSurplus += (row.Value - quote.Bid) * row.Law?.Cdf(quote.Bid) ?? 0;
        if (2 * played > survey.Auctions && quote.WinProbability >= 0)
        {
            ref var bin = ref bins[Math.Min(ChanceBins - 1, (int)(quote.WinProbability * ChanceBins))];
            bin = (bin.Bids + 1, bin.Chances + quote.WinProbability, bin.Wins + (won ? 1 : 0));
        }

        return surplus;
    }
}

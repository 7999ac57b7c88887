using BidOrleans.Evaluation.Markets;
using BidOrleans.Evaluation.Scoring;

namespace BidOrleans.Cli.Servers;

/// <summary>One of the demo's campaigns, in a simulated market.</summary>
internal sealed record DemoCampaign(string Id, string MarketName, Feedback Feedback, CampaignSettings Settings)
{
    public const int AuctionsPerSecond = 200;

    /// <summary>A market that drifts does so half-way through its horizon, which is after a minute.</summary>
    private const int Horizon = 2 * 60 * AuctionsPerSecond;

    /// <summary>About a quarter of what an auction in the display market costs with no budget.</summary>
    private const double BudgetPerAuction = 0.25;

    private readonly Market market = Market.Create(MarketName, seed: 1, Horizon);

    public static DemoCampaign[] All(TimeSpan duration)
    {
        var seconds = Math.Max(1, duration.TotalSeconds);
        var start = DateTimeOffset.UtcNow;
        var budget = new Budget
        {
            Total = Math.Ceiling(BudgetPerAuction * AuctionsPerSecond * seconds),
            Start = start,
            End = start.AddSeconds(seconds),
        };
        return
        [
            new("display-with-prices", "display", Feedback.Full, new()),
            new("display-wins-only", "display", Feedback.Binary, new()),
            new("display-on-a-budget", "display", Feedback.Full, new() { Cpm = false, Budget = budget }),
            new(
                "display-with-holdout",
                "display",
                Feedback.Full,
                new()
                {
                    Holdout = new() { Share = 0.2, Factor = 0.8 },
                }
            ),
            new("spikes-prices-on-losses", "spikes", Feedback.Censored, new()),
            new("prices-rise-after-a-minute", "drift-up", Feedback.Binary, new()),
        ];
    }

    /// <summary>Bids in some auctions, and reports what the exchange would tell of them.</summary>
    public async Task PlayAsync(BidOrleansClient client, long first, int count, CancellationToken cancellation)
    {
        var rows = Enumerable.Range(0, count).Select(i => market.At(first + i)).ToList();
        var bids = await client.BidManyAsync(Id, rows.ConvertAll(RequestFor), cancellation);
        await client.ReportManyAsync(Id, [.. bids.Zip(rows, NoticeOf).OfType<Outcome>()], cancellation);
    }

    /// <summary>Features go by their names, so that the dashboard can show them.</summary>
    private BidRequest RequestFor(AuctionRow row)
    {
        var request = new BidRequest(row.Value) { Floor = row.Floor };
        foreach (var cell in row.Cells)
        {
            if (cell.Category is { } category)
                request.Features.Add(market.Columns[cell.Column], category);
            else
                request.Features.Add(market.Columns[cell.Column], cell.Number);
        }

        return request;
    }

    private Outcome? NoticeOf(BidResult bid, AuctionRow row)
    {
        var won = bid.Bid >= row.PriceToBeat;
        if (bid.Ticket is null || (!won && Feedback == Feedback.Binary))
            return null;
        var tellsPrice = Feedback == Feedback.Full || (Feedback == Feedback.Censored && !won);
        return new(bid.Ticket, won, tellsPrice ? row.PriceToBeat : null);
    }
}

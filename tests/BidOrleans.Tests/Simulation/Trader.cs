using BidOrleans.Messages;
using BidOrleans.Simulator.Host;
using BidOrleans.Simulator.World;

namespace BidOrleans.Tests.Simulation;

/// <summary>
/// A bidder for one campaign, with the exchange's own bill. It buys impressions worth 4, at log-normal prices.
/// </summary>
internal sealed class Trader(SimulatedCluster cluster, string campaign)
{
    public const double Value = 4;
    private const int AuctionsPerSecond = 50;

    private readonly Random random = new(campaign.Length);

    /// <summary>The median price to beat.</summary>
    public double Price { get; set; } = 2;

    public bool ReportsLosses { get; init; }

    public bool LosesWins { get; set; }

    /// <summary>The share of its wins whose notices are sent, unless it <see cref="LosesWins"/>.</summary>
    public double ShareHeard { get; set; } = 1;

    /// <summary>The seconds that its notices take.</summary>
    public double Delay { get; init; }

    public bool IsBlocked { get; set; }

    /// <summary>The share of its bids that it does not place.</summary>
    public double VetoShare { get; set; }

    public string? Exchange { get; init; }

    public double Bill { get; private set; }

    public List<Outcome> LostNotices { get; } = [];

    public Task<CampaignStatus> StatusAsync() => cluster.Client.GetCampaignAsync(campaign);

    /// <summary>What the model bids when it makes no trial.</summary>
    public async Task<double> UsualBidAsync() =>
        (await cluster.Client.CurveAsync(campaign, new(Value), CancellationToken.None)).Bid!.Value;

    public async Task TradeAsync(int auctions)
    {
        for (var held = 0; held < auctions; held += AuctionsPerSecond)
        {
            BidMessage[] asks = [.. Enumerable.Range(0, AuctionsPerSecond).Select(_ => Ask())];
            var bids = await cluster.Client.Bids.BidManyAsync(asks, TimeSpan.FromSeconds(1), CancellationToken.None);
            var reporting = ReportAsync([.. bids.Where(bid => bid.Bid is not null).Select(Settle).OfType<Outcome>()]);
            if (Delay == 0)
                await reporting;

            await cluster.WaitAsync(1);
        }
    }

    private async Task ReportAsync(Outcome[] outcomes)
    {
        if (Delay > 0)
            await cluster.WaitAsync(Delay);
        await cluster.Client.ReportManyAsync(campaign, outcomes);
    }

    private BidMessage Ask() => cluster.Client.MessageOf(campaign, new(Value) { Exchange = Exchange });

    private Outcome? Settle(BidResult bid)
    {
        if (VetoShare > 0 && random.Happens(VetoShare))
            return Outcome.NotPlaced(bid.Ticket!);
        var outcome = new Outcome(bid.Ticket!, Won: !IsBlocked && bid.Bid >= Price * Math.Exp(0.3 * random.Bell()));
        if (!outcome.Won)
            return ReportsLosses ? outcome : null;
        Bill += bid.Bid!.Value;
        if (!LosesWins && (ShareHeard == 1 || random.Happens(ShareHeard)))
            return outcome;
        LostNotices.Add(outcome);
        return null;
    }
}

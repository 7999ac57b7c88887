using BidOrleans.Messages;
using BidOrleans.Simulator.Host;

namespace BidOrleans.Tests.Simulation;

internal static class FirstWin
{
    /// <summary>Reports a cheap win at once, after which silence can free money. Returns its price.</summary>
    public static async Task<double> WinOnceAsync(
        this SimulatedCluster cluster,
        string campaign,
        OfferTerms? offer = null
    )
    {
        var auction = cluster.Client.MessageOf(campaign, new(0.01)) with { Offer = offer };
        var bids = await cluster.Client.Bids.BidManyAsync([auction], TimeSpan.FromSeconds(1), CancellationToken.None);
        await cluster.Client.ReportAllAsync(campaign, bids, won: true);
        return bids[0].Bid!.Value;
    }
}

using System.Text.Json.Nodes;
using BidOrleans.Simulator.Exchanges;
using BidOrleans.Simulator.World;

namespace BidOrleans.Tests.Exchanges;

public sealed partial class MockExchangeTests
{
    private const int Rounds = 100;
    private const int LotsPerRound = 50;
    private const int RoundSeconds = 10;
    private const double Total = 3;

    /// <summary>
    /// On the plain routes and under each profile, a campaign with nothing set but its budget, beside a twin that has
    /// been told how long notices take. No loss is reported, and each notice comes a round late.
    /// </summary>
    [SkippableFact]
    public async Task From_wins_alone_the_defaults_earn_and_spend_what_the_right_setting_does()
    {
        Machine.NeedTime();
        var end = server.Clock.GetUtcNow().AddSeconds(Rounds * (RoundSeconds + 0.8));
        var settings = new CampaignSettings
        {
            Cpm = true,
            Budget = new() { Total = Total, End = end },
        };
        List<Buyer> buyers = [];
        foreach (var pages in ExchangePages.Real.Select(pages => pages with { SendsLosses = false }).Prepend(null))
        {
            buyers.Add(new(await server.Client.NewCampaignAsync(settings), pages));
            buyers.Add(
                new(await server.Client.NewCampaignAsync(settings with { LossAfterSeconds = RoundSeconds + 5 }), pages)
            );
        }

        for (var round = 0; server.Clock.GetUtcNow() < end; round++)
        {
            Lot[] lots =
            [
                .. Enumerable.Range(0, LotsPerRound).Select(i => DrawLot($"{round}-{i}") with { Terms = default }),
            ];
            await Task.WhenAll(buyers.Select(buyer => TradeAsync(buyer, lots)));

            // The silo sends its counts, and ends its calls, before its clock is moved.
            await Task.Delay(TimeSpan.FromSeconds(0.6));
            server.Clock.Ahead += TimeSpan.FromSeconds(RoundSeconds);
        }

        var pairs = buyers
            .Chunk(2)
            .Select(pair =>
                (
                    Name: pair[0].Pages?.Name ?? "HTTP",
                    Surplus: pair[0].Surplus / pair[1].Surplus,
                    Delivery: (pair[0].Bill - pair[1].Bill) / Total,
                    Billed: pair[0].Bill / Total
                )
            )
            .ToList();
        pairs.ForEach(pair =>
            output.WriteLine(
                $"{pair.Name}: {pair.Surplus:P1} of the surplus, {pair.Billed:P1} billed, {pair.Delivery:P1} more"
            )
        );
        Assert.InRange(pairs.Average(pair => pair.Surplus), 0.98, 1.05);
        Assert.All(pairs, pair =>
            Assert.True(pair is { Surplus: > 0.93, Delivery: > -0.03, Billed: > 0.9 and <= 1 }, $"{pair}")
        );
    }

    private async Task TradeAsync(Buyer buyer, Lot[] lots)
    {
        var (due, tickets) = (buyer.Notices.ToList(), buyer.Wins.ConvertAll(ticket => new Outcome(ticket, Won: true)));
        buyer.Notices.Clear();
        buyer.Wins.Clear();
        await DeliverAsync(due);
        if (tickets.Count > 0)
            await server.Api.PostAsync($"/v1/campaigns/{buyer.Id}/outcomes", tickets);

        foreach (var lot in lots)
        {
            await (
                buyer.Pages is { } pages
                    ? BuyAsync(buyer, new MockAuction(pages, lot, RoundSeconds + 5) { IsBanner = true })
                    : BuyAsync(buyer, lot)
            );
        }
    }

    private async Task BuyAsync(Buyer buyer, Lot lot)
    {
        var answer = await server.Api.PostAsync(
            $"/v1/campaigns/{buyer.Id}/bids",
            new
            {
                lot.Value,
                lot.Floor,
                AuctionId = lot.Id,
            }
        );
        if ((double?)JsonNode.Parse(answer.Text)!["bid"] is { } price && buyer.Settle(lot, price, isShown: true))
            buyer.Wins.Add((string)JsonNode.Parse(answer.Text)!["ticket"]!);
    }

    private async Task BuyAsync(Buyer buyer, MockAuction auction)
    {
        if (
            await ShadeAsync(auction, buyer.Id) is { } bid
            && buyer.Settle(auction.Lot, (double)bid["price"]!, auction.IsShown(bid))
        )
        {
            buyer.Notices.AddRange(auction.Notices(bid, wins: true));
        }
    }

    /// <summary>A campaign, by the exchange's books. With no pages, it bids on the plain routes.</summary>
    private sealed record Buyer(string Id, ExchangePages? Pages)
    {
        public List<MockNotice> Notices { get; } = [];

        public List<string> Wins { get; } = [];

        public double Bill { get; private set; }

        /// <summary>What its bids earn on average, by the true prices.</summary>
        public double Surplus { get; private set; }

        public bool Settle(Lot lot, double price, bool isShown)
        {
            Surplus += (lot.Value - price) * Math.Clamp((price - 0.5) / 3, 0, 1);
            Bill += price >= lot.MinToWin && isShown ? price / 1000 : 0;
            return price >= lot.MinToWin;
        }
    }
}

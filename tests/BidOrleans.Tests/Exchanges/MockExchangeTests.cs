using System.Text.Json.Nodes;
using BidOrleans.Simulator.Exchanges;
using BidOrleans.Simulator.World;
using Xunit.Abstractions;

namespace BidOrleans.Tests.Exchanges;

/// <summary>
/// Each exchange's mock over real HTTP, until a budget is spent. Notices come a round late and in any order, and some
/// twice.
/// </summary>
public sealed partial class MockExchangeTests(ITestOutputHelper output) : IAsyncLifetime
{
    private const double Budget = 0.25;
    private const int Expiry = 300;

    private readonly Random random = new(1);
    private TestServer server = null!;

    public static TheoryData<string> Names => [.. ExchangePages.Real.Select(pages => pages.Name)];

    public async Task InitializeAsync() =>
        server = await TestServer.StartAsync([
            .. ExchangePages.Real.SelectMany(
                pages => pages.Settings,
                (pages, field) => $"OpenRtb:Exchanges:{pages.Name}:{field.Key}={field.Value}"
            ),
        ]);

    public Task DisposeAsync() => server.DisposeAsync();

    [Theory, MemberData(nameof(Names))]
    public async Task Spend_ends_at_the_bill_and_the_bill_within_the_budget(string name)
    {
        var pages = ExchangePages.Real.Single(pages => pages.Name == name);
        var id = await server.Client.NewCampaignAsync(
            new()
            {
                Cpm = true,
                Budget = new() { Total = Budget },
            }
        );
        var bill = 0.0;
        List<MockNotice> due = [];
        for (var round = 0; round < 12; round++)
        {
            MockAuction[] auctions =
            [
                .. Enumerable.Range(0, 40).Select(i => new MockAuction(pages, DrawLot($"{round}-{i}"), Expiry)),
            ];
            var bids = await Task.WhenAll(auctions.Select(auction => ShadeAsync(auction, id)));
            await DeliverAsync(due);
            due.Clear();
            foreach (var (auction, bid) in auctions.Zip(bids).Where(pair => pair.Second is not null))
            {
                var price = (double)bid!["price"]!;
                var wins = price >= auction.Lot.MinToWin;
                bill += wins && auction.IsShown(bid) ? auction.PriceOf(price) / 1000 : 0;
                due.AddRange(auction.Notices(bid, wins));
            }
        }

        await DeliverAsync(due);
        server.Clock.Ahead += TimeSpan.FromSeconds(2 * Expiry);

        var status = await Wait.ForAsync(
            () => server.Client.GetCampaignAsync(id),
            seen => Math.Abs(seen.Spend - bill) < 0.001 * bill,
            seconds: 60
        );
        Assert.InRange(bill, 0.3 * Budget, Budget);
        Assert.Empty(status.WarningCodes.Except(["budget-underspend"]));
    }

    private Lot DrawLot(string id) =>
        new(
            id,
            Time: 0,
            random.Next(5),
            Value: 4,
            Floor: 1,
            PriceToBeat: 0.5 + (3 * random.NextDouble()),
            (ulong)random.NextInt64()
        )
        {
            Terms = random.Happens(0.7)
                ? SaleTerms.FirstPrice
                : random.OneOf(SaleTerms.SecondPrice, SaleTerms.FixedPrice),
        };

    private async Task<JsonObject?> ShadeAsync(MockAuction auction, string id)
    {
        var seat = new JsonObject { ["bid"] = new JsonArray(auction.Bid(id, auction.Lot.Value, server.Api.Url)) };
        var body = new JsonObject
        {
            ["request"] = auction.Request(),
            ["response"] = new JsonObject { ["seatbid"] = new JsonArray(seat) },
        };
        var answer = await server.Api.PostAsync(
            $"/v1/openrtb/shade?exchange={auction.Pages.Name}",
            body.ToJsonString()
        );
        return answer.Status == 204 ? null : Shading.BidOf(answer).AsObject();
    }

    private async Task DeliverAsync(List<MockNotice> notices)
    {
        MockNotice[] all;
        lock (random)
        {
            all = [.. notices, .. notices.Where(_ => random.Happens(0.1))];
            random.Shuffle(all);
        }
        var answers = await Task.WhenAll(
            all.Select(notice =>
                notice.Message is JsonObject item
                    ? server.Api.PostAsync(
                        "/v1/openrtb/feedback?exchange=google",
                        $$"""{"ext":{"bid_feedback":[{{item}}]} }"""
                    )
                    : server.Api.GetAsync((string)notice.Message!)
            )
        );
        Assert.All(answers, answer => Assert.InRange(answer.Status, 200, 204));
    }
}

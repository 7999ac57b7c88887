using BidOrleans.Tests.Exchanges;

namespace BidOrleans.Tests.Gateway;

public sealed class BudgetTests : IAsyncLifetime
{
    private static readonly BidRequest Sale = new(2) { Floor = 1 };
    private TestServer server = null!;

    private BidOrleansClient Client => server.Client;

    public async Task InitializeAsync() => server = await TestServer.StartAsync();

    public Task DisposeAsync() => server.DisposeAsync();

    [Fact]
    public async Task A_budget_that_makes_no_sense_is_refused_with_its_field()
    {
        (string Budget, string Field)[] faults =
        [
            ("{}", "budget"),
            ("{'total':0}", "budget.total"),
            ("{'daily':-1}", "budget.daily"),
            ("{'total':5,'start':'2040-01-02T00:00:00Z','end':'2040-01-01T00:00:00Z'}", "budget.end"),
            ("{'total':5,'end':'2040-01-01T00:00:00'}", "budget.end"),
            ("{'daily':5,'timeZone':'Mars/Olympus'}", "budget.timeZone"),
            ("{'daily':5,'objective':'clicks'}", "budget.objective"),
        ];
        foreach (var (budget, field) in faults)
        {
            (await server.Api.PutAsync("/v1/campaigns/a", $"{{'budget':{budget}}}".Replace('\'', '"'))).AssertProblem(
                400,
                field
            );
        }
    }

    [Fact]
    public async Task Spend_stays_within_the_budget_when_every_bid_in_flight_wins_and_a_raise_lets_it_go_on()
    {
        var id = await Client.NewCampaignAsync(
            new()
            {
                Budget = new() { Total = 50 },
                FallbackFactor = 0.5,
            }
        );

        var bids = await BidUntilSpentAsync(id);
        await Client.ReportAllAsync(id, bids, won: true);

        var status = await Client.GetCampaignAsync(id);
        Assert.InRange(status.Spend, 48, 50);
        Assert.Equal(bids.Sum(bid => bid.Bid!.Value), status.Budget!.Spent, 1e-9);
        Assert.Equal(bids.Count, status.Outcomes + status.Pending);
        Assert.Null(BidResult.FallbackOf(Sale.ToMessage(id), Client.Bids.Terms.Of(id)));

        await server.Api.SendAsync(HttpMethod.Patch, $"/v1/campaigns/{id}", new { budget = new { total = 80 } });
        Assert.InRange(status.Spend + (await BidUntilSpentAsync(id)).Sum(bid => bid.Bid!.Value), 78, 80);
    }

    [Fact]
    public async Task A_loss_frees_its_money_and_a_win_after_its_time_is_overspend()
    {
        var id = await Client.NewCampaignAsync(
            new()
            {
                Budget = new() { Total = 20 },
                LossAfterSeconds = 600,
            }
        );
        await Client.ReportAllAsync(id, await BidUntilSpentAsync(id), won: false);
        await Wait.ForAsync(() => Client.GetCampaignAsync(id), status => status.Budget!.Reserved == 0);

        var unheard = await BidUntilSpentAsync(id);
        await Task.Delay(500);
        server.Clock.Ahead += TimeSpan.FromSeconds(700);
        await Wait.ForAsync(() => Client.GetCampaignAsync(id), status => status.Budget!.Reserved == 0);
        var later = await BidUntilSpentAsync(id);
        await Client.ReportAllAsync(id, [.. unheard, .. later], won: true);

        var status = await Client.GetCampaignAsync(id);
        Assert.Equal(unheard.Concat(later).Sum(bid => bid.Bid!.Value) - 20, status.Budget!.Overspend, 1e-9);
        Assert.Contains("budget-overspent", status.WarningCodes);
    }

    [Fact]
    public async Task No_bid_is_made_outside_the_flight_and_what_was_left_is_a_warning()
    {
        var start = DateTimeOffset.UtcNow.AddHours(1);
        var id = await Client.NewCampaignAsync(
            new()
            {
                Budget = new()
                {
                    Total = 1e6,
                    Start = start,
                    End = start.AddHours(1),
                },
            }
        );

        Assert.Equal("outside-flight", (await Client.BidAsync(id, Sale)).Reason);
        server.Clock.Ahead += TimeSpan.FromMinutes(90);
        Assert.NotNull((await Client.BidAsync(id, Sale)).Bid);
        server.Clock.Ahead += TimeSpan.FromMinutes(31);

        Assert.Equal("outside-flight", (await Client.BidAsync(id, Sale)).Reason);
        Assert.Contains("budget-underspend", (await Client.GetCampaignAsync(id)).WarningCodes);
    }

    [Fact]
    public async Task A_silo_that_cannot_reach_the_store_stops_when_its_allowance_ends()
    {
        var id = await Client.NewCampaignAsync(
            new()
            {
                Budget = new() { Total = 1e6 },
                LossAfterSeconds = 5,
            }
        );
        Assert.NotNull((await Client.BidAsync(id, Sale)).Bid);

        server.Store.IsAway = true;
        await Wait.ForAsync(() => Client.BidAsync(id, Sale), bid => bid.Reason == "budget-unavailable");
        server.Store.IsAway = false;

        await Wait.ForAsync(() => Client.BidAsync(id, Sale), bid => bid.Bid is not null);
    }

    [Fact]
    public async Task A_bid_that_waits_for_a_slow_lease_reserves_its_price_once()
    {
        var id = await Client.NewCampaignAsync(new() { Budget = new() { Total = 100 } });
        server.Store.Appends = Task.Delay(1000);

        var bid = await Client.BidAsync(id, Sale);
        await Client.ReportAllAsync(id, [bid], won: false);
        server.Clock.Ahead += TimeSpan.FromSeconds(20);

        var status = await Wait.ForAsync(() => Client.GetCampaignAsync(id), seen => seen.Budget!.Reserved < 16);
        Assert.Equal(0, status.Budget!.Reserved, 1e-9);
    }

    [Fact]
    public async Task A_second_price_bid_reserves_its_price_and_is_charged_what_was_paid_and_none_passes_through()
    {
        var id = await Client.NewCampaignAsync(new() { Budget = new() { Total = 0.015 } });
        var secondPrice = new Shading(id) { Request = "'at':2," };

        var bid = Shading.BidOf(await secondPrice.SendAsync(server.Api));
        Assert.Equal(10, (double)bid["price"]!);
        Assert.Contains("budget-spent", Shading.DroppedFor(await secondPrice.SendAsync(server.Api)));
        Assert.Null(Shading.PriceOf(await new Shading(id) { Response = "'cur':'EUR'," }.SendAsync(server.Api)));

        var notice = ((string)bid["nurl"]!).Replace("${AUCTION_PRICE}", "4", StringComparison.Ordinal);
        await server.Api.GetAsync(new Uri(notice).PathAndQuery);
        var status = await Wait.ForAsync(() => Client.GetCampaignAsync(id), status => status.Wins == 1);
        Assert.Equal(0.004, status.Budget!.Spent, 1e-12);
    }

    [Fact]
    public async Task A_restored_campaign_has_the_same_money_spent_and_reserved()
    {
        var id = await Client.NewCampaignAsync(
            new()
            {
                Budget = new() { Total = 30, Start = DateTimeOffset.UtcNow },
            }
        );
        var bids = await BidUntilSpentAsync(id);
        await Client.ReportAllAsync(id, bids[..5], won: true);
        var export = await server.Api.GetAsync($"/v1/campaigns/{id}/export");

        var restored = (await server.Api.PostAsync("/v1/campaigns/copy/restore", export.Text)).As<CampaignStatus>();

        Assert.Equal(bids[..5].Sum(bid => bid.Bid!.Value), restored.Budget!.Spent, 1e-9);
        Assert.InRange(restored.Budget.Reserved, bids[5..].Sum(bid => bid.Bid!.Value) - 1e-9, 30);
    }

    /// <summary>Bids until the budget has been found spent for a moment, since money that a silo gives back takes one to come round.</summary>
    private async Task<List<BidResult>> BidUntilSpentAsync(string id)
    {
        var bids = new List<BidResult>();
        for (var refusals = 0; refusals < 8; )
        {
            var bid = await Client.BidAsync(id, Sale);
            if (bid.Bid is not null)
            {
                bids.Add(bid);
                Assert.InRange(bids.Count, 1, 100);
                continue;
            }

            Assert.Equal("budget-spent", bid.Reason);
            refusals++;
            await Task.Delay(150);
        }

        return bids;
    }
}

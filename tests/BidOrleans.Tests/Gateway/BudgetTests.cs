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
            ("{'daily':5,'reserve':'none'}", "budget.reserve"),
            ("{'daily':5},'targetReturn':0", "targetReturn"),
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
    public async Task A_second_price_bid_reserves_its_price_and_is_charged_what_was_paid_and_none_passes_through()
    {
        var id = await Client.NewCampaignAsync(
            new()
            {
                Cpm = false,
                Budget = new() { Total = 0.015 },
            }
        );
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
    public async Task With_cpm_a_plain_win_and_an_imported_one_each_spend_a_thousandth_of_the_bid()
    {
        var created = await Tool.RunAsync(
            "campaign",
            "create",
            "thousands",
            "--cpm",
            "--budget-total",
            "100",
            "--url",
            server.Api.Url
        );
        created.Succeeded();
        var bid = await Client.BidAsync("thousands", Sale);
        await Client.ReportAllAsync("thousands", [bid], won: true);
        await server.Api.PostAsync(
            "/v1/campaigns/thousands/import",
            """{"importId":"a","rows":[{"value":5,"bid":3,"won":true}]}"""
        );

        var status = await Client.GetCampaignAsync("thousands");
        Assert.Equal(bid.Bid!.Value / 1000, status.Budget!.Spent, 1e-12);
        Assert.Equal((bid.Bid.Value + 3) / 1000, status.Spend, 1e-12);
    }

    [Fact]
    public async Task A_target_and_a_reserve_are_set_from_the_command_line_and_the_return_is_shown()
    {
        string[] flags =
        [
            "--no-cpm",
            "--target-return",
            "1.6",
            "--budget-total",
            "100",
            "--budget-reserve",
            "expected",
        ];
        (await Tool.RunAsync(["campaign", "create", "aimed", .. flags, "--url", server.Api.Url])).Succeeded();
        var bid = await Client.BidAsync("aimed", Sale);
        await Client.ReportAllAsync("aimed", [bid], won: true);

        var status = await Client.GetCampaignAsync("aimed");
        var shown = await Tool.RunAsync("campaign", "show", "aimed", "--url", server.Api.Url);

        Assert.Equal("expected", status.Settings.Budget!.Reserve);
        Assert.InRange(bid.Bid!.Value, 1, 2 / 1.6);
        Assert.Equal(2 / bid.Bid.Value, status.Return!.Value, 1e-9);
        Assert.Contains($"{status.Return:0.###} so far, for a target of 1.6", shown.Output);
    }

    [Fact]
    public async Task A_paused_campaign_that_is_deleted_passes_no_bid_and_can_be_restored_paused()
    {
        using var scratch = new Scratch();
        var id = await Client.NewCampaignAsync(
            new()
            {
                Cpm = false,
                Budget = new() { Total = 100 },
            }
        );
        (await Tool.RunAsync("campaign", "export", id, scratch["backup.jsonl"], "--url", server.Api.Url)).Succeeded();
        await Client.PauseCampaignAsync(id);
        await Client.DeleteCampaignAsync(id);

        Assert.Equal("unknown-campaign", Shading.DroppedFor(await new Shading(id).SendAsync(server.Api)));
        (
            await Tool.RunAsync("campaign", "import", id, scratch["backup.jsonl"], "--cpm", "--url", server.Api.Url)
        ).AssertRefused(2, "--cpm is for a log");
        (
            await Tool.RunAsync("campaign", "import", id, scratch["backup.jsonl"], "--paused", "--url", server.Api.Url)
        ).Succeeded();
        Assert.Equal("paused", (await Client.BidAsync(id, Sale)).Reason);
    }
}

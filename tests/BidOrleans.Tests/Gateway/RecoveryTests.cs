using BidOrleans.Tests.Exchanges;

namespace BidOrleans.Tests.Gateway;

public sealed class RecoveryTests
{
    private static readonly CampaignSettings Capped = new()
    {
        Cpm = false,
        Budget = new() { Total = 500 },
    };

    [Fact]
    public async Task A_silo_that_stops_cleanly_gives_back_all_that_it_holds()
    {
        using var data = new Scratch();
        await using (var first = await TestServer.StartAsync($"Data={data.Folder}"))
        {
            await first.Client.PutCampaignAsync("c", Capped);
            await first.Client.TeachAsync("c", 100);
            await first.Client.ReportManyAsync("c", await first.Client.OutcomesOfAsync("c", 100));
            Assert.NotEqual(0, (await first.Client.GetCampaignAsync("c")).Budget!.Reserved);
        }

        await using var second = await TestServer.StartAsync($"Data={data.Folder}");

        Assert.Equal(0, (await second.Client.GetCampaignAsync("c")).Budget!.Reserved);
    }

    [Theory, InlineData(false), InlineData(true)]
    public async Task A_budget_is_restored_paused_and_its_tickets_work_or_it_says_what_they_need(bool hasKey)
    {
        var key = Convert.ToBase64String(new byte[32]);
        await using var old = await TestServer.StartAsync($"TicketKey={key}");
        await using var fresh = await TestServer.StartAsync(hasKey ? [$"AcceptedTicketKeys:0={key}"] : []);
        await old.Client.PutCampaignAsync("c", Capped);
        var export = (await old.Api.GetAsync("/v1/campaigns/c/export")).Text;
        var later = await old.Client.OutcomesOfAsync("c", 10);

        var restored = (await fresh.Api.PostAsync("/v1/campaigns/c/restore", export)).As<CampaignStatus>();

        Assert.True(restored.Paused);
        Assert.Equal(hasKey ? [] : ["unknown-ticket-key"], restored.WarningCodes);
        Assert.Equal(hasKey ? 10 : 0, (await fresh.Client.ReportManyAsync("c", later)).Accepted);
    }

    [Fact]
    public async Task The_status_gives_a_wait_that_only_a_profile_states()
    {
        await using var server = await TestServer.StartAsync("OpenRtb:Exchanges:mine:LossAfterSeconds=40");
        var id = await server.Client.NewCampaignAsync();
        var bid = Shading.BidOf(await new Shading(id) { Exchange = "mine" }.SendAsync(server.Api));
        await server.Api.GetAsync((string)bid["nurl"]!);

        var shown = (await Tool.RunAsync("campaign", "show", id, "--url", server.Api.Url)).Succeeded();

        Assert.Matches("mine: .* waited for 40 seconds", shown.Output);
    }
}

using BidOrleans.Storage.Embedded;

namespace BidOrleans.Tests.Gateway;

public sealed class ArchiveTests : IAsyncLifetime
{
    private TestServer server = null!;

    private BidOrleansClient Client => server.Client;

    public async Task InitializeAsync() =>
        server = await TestServer.StartAsync("MaxWinsInMemory=1000", "LedgerCheckpointKilobytes=256");

    public Task DisposeAsync() => server.DisposeAsync();

    [Fact]
    public async Task An_export_of_a_campaign_that_is_deleted_meanwhile_does_not_end_as_if_whole()
    {
        var campaign = await Client.NewCampaignAsync();
        for (var round = 0; round < 6; round++)
            await Client.ReportManyAsync(campaign, await Client.OutcomesOfAsync(campaign, 10_000));

        // The export is far larger than a connection buffers, so most of it is still to be read from the store.
        using var response = await server.Api.Http.GetAsync(
            $"/v1/campaigns/{campaign}/export",
            HttpCompletionOption.ResponseHeadersRead
        );
        await Client.DeleteCampaignAsync(campaign);

        await Assert.ThrowsAsync<HttpRequestException>(() => response.Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task Wins_that_come_during_an_export_count_against_the_restored_budget_when_they_are_sent_again()
    {
        var budget = new Budget { Total = 1e9, Start = DateTimeOffset.UtcNow };
        var campaign = await Client.NewCampaignAsync(new() { Cpm = false, Budget = budget });
        for (var round = 0; round < 6; round++)
            await Client.ReportAllAsync(campaign, await Client.BidSameAsync(campaign, 10_000), won: false);
        var wins = await Client.BidSameAsync(campaign, 10);
        using var response = await server.Api.Http.GetAsync(
            $"/v1/campaigns/{campaign}/export",
            HttpCompletionOption.ResponseHeadersRead
        );
        await Client.ReportAllAsync(campaign, wins, won: true);
        var export = await response.Content.ReadAsStringAsync();
        await Client.DeleteCampaignAsync(campaign);

        await server.Api.PostAsync($"/v1/campaigns/{campaign}/restore", export);
        await Client.ReportAllAsync(campaign, wins, won: true);

        Assert.Equal(wins.Sum(win => win.Bid!.Value), (await Client.GetCampaignAsync(campaign)).Budget!.Spent, 1e-9);
    }

    [Fact]
    public async Task A_campaign_with_a_feature_of_unmeasured_importance_is_restored()
    {
        var campaign = await Client.NewCampaignAsync();
        await Client.TeachAsync(campaign, 2000);
        var withNewFeature = new BidRequest(2) { Features = { { "newcomer", "a" } } };
        var bids = await Client.BidManyAsync(campaign, [.. Enumerable.Repeat(withNewFeature, 400)]);
        await Client.ReportAllAsync(campaign, bids, won: false);
        var before = await Client.CatchUpAsync(campaign);
        var export = (await server.Api.GetAsync($"/v1/campaigns/{campaign}/export")).Text;
        await Client.DeleteCampaignAsync(campaign);

        var restored = await server.Api.PostAsync($"/v1/campaigns/{campaign}/restore", export);

        Assert.Contains(before.Features, feature => feature.Importance is null);
        Assert.Equal(2400, restored.As<CampaignStatus>().Outcomes);
    }

    [Fact]
    public async Task A_restored_campaign_knows_the_wins_that_its_log_no_longer_holds()
    {
        var campaign = await Client.NewCampaignAsync(new() { Policy = "known-noise", Horizon = 3000 });
        var wins = new List<BidResult>();
        for (var round = 0; round < 6; round++)
        {
            wins.AddRange(await Client.BidSameAsync(campaign, 1000));
            await Client.ReportAllAsync(campaign, wins[^1000..], won: true);
            await Client.CatchUpAsync(campaign);
        }

        var export = (await server.Api.GetAsync($"/v1/campaigns/{campaign}/export")).Text;
        await Client.DeleteCampaignAsync(campaign);
        var restored = (await server.Api.PostAsync($"/v1/campaigns/{campaign}/restore", export)).As<CampaignStatus>();

        Assert.InRange(export.Split("\"bidId\"").Length, 1, 3000);
        Assert.Equal(
            (6000, 6000),
            (restored.Wins, (await Client.ReportAllAsync(campaign, wins, won: true)).Duplicates)
        );
    }

    [Fact]
    public async Task A_restored_campaign_goes_on_waiting_for_its_silent_bids()
    {
        var campaign = await Client.NewCampaignAsync(new() { LossAfterSeconds = 600 });
        var bids = await Client.BidSameAsync(campaign, 100);
        await Client.CountedAsync(campaign, 100);
        await Client.ReportAllAsync(campaign, bids.Take(10), won: true);
        var export = (await server.Api.GetAsync($"/v1/campaigns/{campaign}/export")).Text;
        await Client.DeleteCampaignAsync(campaign);

        await server.Api.PostAsync($"/v1/campaigns/{campaign}/restore", export);
        var receipt = await Client.ReportAllAsync(campaign, bids.Take(15), won: true);

        var status = await Client.GetCampaignAsync(campaign);
        Assert.Equal((5, 15, 85), (receipt.Accepted, status.Outcomes, status.Pending));
    }

    [Fact]
    public async Task A_restore_that_is_refused_leaves_nothing_and_one_that_is_cut_short_can_be_deleted()
    {
        var campaign = await Client.NewCampaignAsync();
        await Client.TeachAsync(campaign, 10);
        var export = (await server.Api.GetAsync($"/v1/campaigns/{campaign}/export")).Text;
        await Client.DeleteCampaignAsync(campaign);

        (
            await server.Api.PostAsync("/v1/campaigns/refused/restore", export.Replace("\"batches\":", "\"batches\":9"))
        ).AssertProblem(400);
        Assert.Equal(0, await CountBatchesAsync());
        await Client.Cluster.Archive.WriteLogAsync("cut", incarnation: 1, position: 0, new([1]));
        Assert.Equal(1, await CountBatchesAsync());
        await Client.DeleteCampaignAsync("cut");

        Assert.Equal(0, await CountBatchesAsync());
    }

    private Task<int> CountBatchesAsync() =>
        server
            .Services.GetRequiredService<SqliteDatabase>()
            .ReadAsync(session => session.Query("SELECT count(*) FROM log", row => row.GetInt32(0))[0]);
}

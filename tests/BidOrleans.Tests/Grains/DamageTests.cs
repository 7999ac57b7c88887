using BidOrleans.Storage.Embedded;

namespace BidOrleans.Tests.Grains;

public sealed class DamageTests : IAsyncLifetime
{
    private TestSilo silo = null!;

    private BidOrleansClient Client => silo.Client;

    public async Task InitializeAsync() => silo = await TestSilo.StartAsync();

    public async Task DisposeAsync() => await silo.DisposeAsync();

    [Theory]
    [InlineData("%.snapshot")]
    [InlineData("%/models/%")]
    public async Task A_damaged_model_is_fitted_again_before_the_first_bid(string files)
    {
        var campaign = await Client.NewCampaignAsync();
        await Client.TeachAsync(campaign, 50);
        await DamageAsync(files);

        var bid = await Client.BidAsync(campaign, new(1));

        var status = await Client.GetCampaignAsync(campaign);
        Assert.Equal((2, 2), (bid.ModelVersion, status.ModelVersion));
        Assert.StartsWith("Replaced a damaged model", status.LastFit);
        Assert.Empty(status.Warnings);
    }

    [Fact]
    public async Task A_damaged_model_that_cannot_be_fitted_again_is_a_warning_until_the_next_fit()
    {
        var campaign = await Client.NewCampaignAsync(
            new()
            {
                Policy = "known-noise",
                Horizon = 100,
                FeedbackWindowSeconds = 60,
            }
        );
        await Client.TeachAsync(campaign, 10);
        silo.Clock.Ahead = TimeSpan.FromHours(1);
        await Client.TeachAsync(campaign, 32);
        await silo
            .Services.GetRequiredService<SqliteDatabase>()
            .WriteAsync(session => session.Execute("DELETE FROM log WHERE position = 0"));
        await Client.TeachAsync(campaign, 1);
        await silo
            .Services.GetRequiredService<SqliteDatabase>()
            .WriteAsync(session => session.Execute("DELETE FROM log WHERE position = 1"));
        await DamageAsync("%/models/%");

        Assert.Equal(0, (await Client.BidAsync(campaign, new(1))).ModelVersion);
        Assert.Contains("missing or damaged", Assert.Single((await Client.GetCampaignAsync(campaign)).Warnings));
        Assert.Empty((await Client.TeachAsync(campaign, 100)).Warnings);
    }

    [Fact]
    public async Task A_damaged_log_is_a_warning_in_the_list_and_refuses_outcomes()
    {
        var campaign = await Client.NewCampaignAsync();
        await Client.TeachAsync(campaign, 5);
        await silo.RestartAsync();
        await silo
            .Services.GetRequiredService<SqliteDatabase>()
            .WriteAsync(session => session.Execute("UPDATE log SET batch = x'00'"));
        await silo.RestartAsync();

        Assert.Contains(
            "checksum",
            Assert.Single(Assert.Single((await Client.ListCampaignsAsync()).Campaigns).Warnings)
        );
        await Assert.ThrowsAsync<BidOrleansException>(() => Client.TeachAsync(campaign, 1));
    }

    private async Task DamageAsync(string files)
    {
        var database = silo.Services.GetRequiredService<SqliteDatabase>();
        await database.WriteAsync(session =>
            session.Execute("UPDATE files SET content = x'00' WHERE name LIKE $0", files)
        );
        await silo.RestartAsync();
    }
}

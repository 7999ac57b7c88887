using BidOrleans.Journal;
using BidOrleans.Storage;
using BidOrleans.Storage.Embedded;

namespace BidOrleans.Tests.Grains;

public sealed class DeletionTests : IAsyncLifetime
{
    private TestSilo silo = null!;

    private BidOrleansClient Client => silo.Client;

    public async Task InitializeAsync() => silo = await TestSilo.StartAsync();

    public async Task DisposeAsync() => await silo.DisposeAsync();

    [Fact]
    public async Task What_no_fit_will_read_is_deleted_once_its_tickets_expire()
    {
        var campaign = await Client.NewCampaignAsync(
            new()
            {
                Policy = "known-noise",
                Horizon = 2000,
                FeedbackWindowSeconds = 600,
            }
        );
        var folder = StoreLayout.Folder(
            campaign,
            (await Client.Cluster.Campaign(campaign).ExportAsync()).State.Incarnation
        );
        for (var round = 0; round < 8; round++)
        {
            silo.Clock.Ahead += TimeSpan.FromHours(1);
            await Client.TeachAsync(campaign, 250);
        }

        await silo.RestartAsync();

        var kept = await silo.Store.ReadAsync(folder, 0).ToListAsync();
        Assert.Equal(250, kept.Sum(entry => LogBatch.Decode(entry.Batch).Records.Count));
        var status = await Client.GetCampaignAsync(campaign);
        var keptModels = await silo.Store.ListAsync(StoreLayout.Model(folder), null, 100);
        Assert.Equal(status.ModelVersion, keptModels.Names.Count);
        Assert.Equal(2000, status.Outcomes);
        Assert.Equal(status.Wins, (await Client.ListDaysAsync(campaign)).Days.Sum(day => day.Wins));
    }

    [Fact]
    public async Task Deleting_a_campaign_leaves_nothing_of_it_but_the_record_of_its_changes()
    {
        var campaign = await Client.NewCampaignAsync();
        await Client.TeachAsync(campaign, 50);

        await Client.DeleteCampaignAsync(campaign);

        var rows = await silo
            .Services.GetRequiredService<SqliteDatabase>()
            .ReadAsync(session =>
                session.Query(
                    "SELECT folder FROM log UNION SELECT name FROM files UNION SELECT grain FROM states",
                    row => row.GetString(0)
                )
            );
        Assert.Equal([StoreLayout.TicketKey], rows.Where(IsOfNoRecord));
    }

    [Fact]
    public async Task A_deletion_that_was_cut_short_is_finished_by_asking_again()
    {
        var campaign = await Client.NewCampaignAsync();
        await Client.TeachAsync(campaign, 50);
        silo.Store.IsAway = true;
        await Assert.ThrowsAsync<BidOrleansException>(() => Client.DeleteCampaignAsync(campaign));
        silo.Store.IsAway = false;

        await Client.DeleteCampaignAsync(campaign);

        Assert.Equal([StoreLayout.TicketKey], (await silo.Store.ListAsync("", null, 100)).Names.Where(IsOfNoRecord));
    }

    private static bool IsOfNoRecord(string name) => name.Split('/')[0] is not ("changes" or "deleted" or "roster");
}

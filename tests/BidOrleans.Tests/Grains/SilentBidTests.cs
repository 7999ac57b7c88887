namespace BidOrleans.Tests.Grains;

public sealed class SilentBidTests : IAsyncLifetime
{
    private TestSilo silo = null!;

    private BidOrleansClient Client => silo.Client;

    public async Task InitializeAsync() => silo = await TestSilo.StartAsync();

    public async Task DisposeAsync() => await silo.DisposeAsync();

    [Fact]
    public async Task A_bid_that_is_asked_of_two_silos_is_one_bid_and_not_also_a_silent_loss()
    {
        var campaign = await Client.NewCampaignAsync(new() { LossAfterSeconds = 600 });
        var auction = new BidRequest(1).ToMessage(campaign);
        var worker = Client.Cluster.Bids;
        await worker.BidAsync(auction);
        var answer = BidResult.Of(auction, await worker.BidAsync(auction));

        await Client.ReportAsync(campaign, new(answer.Ticket!, true));
        await silo.RestartAsync();

        Assert.Equal(
            (1, 1, 0),
            await Client.GetCampaignAsync(campaign) is var status
                ? (status.Outcomes, status.Wins, status.Pending)
                : default
        );
    }

    [Fact]
    public async Task Silence_becomes_a_loss_only_after_its_time_and_no_fit_runs_ahead_of_it()
    {
        var campaign = await Client.NewCampaignAsync(new() { LossAfterSeconds = 600 });
        var wins = (await Client.OutcomesOfAsync(campaign, 200)).FindAll(outcome => outcome.Won);
        await Client.ReportManyAsync(campaign, wins[1..]);
        await Wait.ForAsync(() => Client.GetCampaignAsync(campaign), status => status.Outcomes + status.Pending == 200);

        var early = await Client.CatchUpAsync(campaign);
        silo.Clock.Ahead = TimeSpan.FromSeconds(601);
        await Client.CatchUpAsync(campaign);
        await Client.ReportAsync(campaign, wins[0]);
        var late = await Client.CatchUpAsync(campaign);

        Assert.Equal((wins.Count - 1, 0, 0), (early.Outcomes, early.SilentLosses, early.FittedOutcomes));
        Assert.Equal(
            (200, wins.Count, 200 - wins.Count, 0, 200),
            (late.Outcomes, late.Wins, late.SilentLosses, late.Pending, late.FittedOutcomes)
        );
    }

    [Fact]
    public async Task A_silo_that_stops_records_the_silent_bids_that_it_holds()
    {
        var campaign = await Client.NewCampaignAsync(new() { LossAfterSeconds = 600 });
        await Client.OutcomesOfAsync(campaign, 20);

        await silo.RestartAsync();

        Assert.Equal(20, (await Client.GetCampaignAsync(campaign)).Pending);
    }
}

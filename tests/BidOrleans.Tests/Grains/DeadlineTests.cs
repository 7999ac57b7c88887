namespace BidOrleans.Tests.Grains;

public sealed class DeadlineTests : IAsyncLifetime
{
    private TestSilo silo = null!;

    private BidOrleansClient Client => silo.Client;

    public async Task InitializeAsync() => silo = await TestSilo.StartAsync();

    public async Task DisposeAsync() => await silo.DisposeAsync();

    [Fact]
    public async Task A_waiting_bid_keeps_its_time_when_the_setting_is_removed()
    {
        var campaign = await Client.NewCampaignAsync(new() { LossAfterSeconds = 600 });
        await Client.BidSameAsync(campaign, 100);
        await Client.CountedAsync(campaign, 100);

        await Client.PutCampaignAsync(campaign);
        var waiting = await Client.CatchUpAsync(campaign);
        silo.Clock.Ahead = TimeSpan.FromSeconds(601);
        var lost = await Client.CatchUpAsync(campaign);

        Assert.Equal((100, 0, 0), (waiting.Pending, waiting.SilentLosses, waiting.FittedOutcomes));
        Assert.True(waiting.NextFitAt > waiting.Outcomes);
        // With no win ever heard, their silence teaches nothing.
        Assert.Equal((0, 100, 0), (lost.Pending, lost.SilentLosses, lost.FittedOutcomes));
    }

    [Fact]
    public async Task A_ticket_keeps_the_window_that_it_was_made_under()
    {
        var campaign = await Client.NewCampaignAsync();
        var lasting = await Client.BidSameAsync(campaign, 2);
        await Client.ReportAllAsync(campaign, lasting.Take(1), won: true);
        await Client.UpdateCampaignAsync(campaign, settings => settings with { FeedbackWindowSeconds = 5 });
        var brief = await Client.BidSameAsync(campaign, 2);
        await Client.ReportAllAsync(campaign, brief.Take(1), won: true);
        silo.Clock.Ahead = TimeSpan.FromMinutes(1);
        await Client.TeachAsync(campaign, 50);
        await Client.PutCampaignAsync(campaign);

        var receipt = await Client.ReportAllAsync(campaign, [.. lasting, .. brief], won: true);

        Assert.Equivalent(new Receipt(1, 1, [new(2, "expired"), new(3, "expired")]), receipt);
    }

    [Theory]
    [InlineData("auto", null)]
    [InlineData("auto", 60.0)]
    [InlineData("known-noise", null)]
    public async Task Wins_that_override_losses_which_were_learned_bring_a_new_fit(string policy, double? lossAfter)
    {
        var campaign = await Client.NewCampaignAsync(
            new()
            {
                Policy = policy,
                Horizon = 3600,
                LossAfterSeconds = lossAfter,
            }
        );
        var bids = await Client.BidSameAsync(campaign, 60);
        var usual = bids.Average(bid => bid.Bid!.Value);
        await Client.ReportAllAsync(campaign, lossAfter is null ? bids : bids.Take(1), won: lossAfter is not null);
        await Client.CountedAsync(campaign, 60);
        silo.Clock.Ahead = TimeSpan.FromSeconds(61);
        var before = await Client.CatchUpAsync(campaign);
        Assert.InRange(await Client.ChanceAsync(campaign, value: 10, bid: usual), 0, 0.5);

        await Client.ReportAllAsync(campaign, bids, won: true);

        await Wait.ForAsync(
            () => Client.GetCampaignAsync(campaign),
            status => status.ModelVersion > before.ModelVersion
        );
        Assert.InRange(await Client.ChanceAsync(campaign, value: 10, bid: usual), 0.6, 1);
    }

    [Fact]
    public async Task A_grown_campaign_learns_late_wins_without_reading_its_old_outcomes()
    {
        var campaign = await Client.NewCampaignAsync();
        var bids = new List<BidResult>();
        while (bids.Count < 40_000)
            bids.AddRange(await Client.BidSameAsync(campaign, 10_000));
        foreach (var some in bids.Chunk(10_000))
        {
            await Client.ReportManyAsync(
                campaign,
                [.. some.Select((bid, i) => new Outcome(bid.Ticket!, Won: i % 100 == 0))]
            );
        }

        silo.Clock.Ahead = TimeSpan.FromMinutes(6);
        await Client.CatchUpAsync(campaign);
        var before = await Client.ChanceAsync(campaign, value: 10, bid: 5);
        var read = silo.Store.LogBytesRead;

        await Client.ReportAllAsync(campaign, bids.Where((_, i) => i % 100 == 1), won: true);
        await Client.CatchUpAsync(campaign);

        Assert.InRange(await Client.ChanceAsync(campaign, value: 10, bid: 5), 1.5 * before, 1);
        Assert.InRange(silo.Store.LogBytesRead - read, 1, 100_000);
    }

    [Fact]
    public async Task A_repeat_that_adds_a_price_is_a_duplicate_whose_price_is_learned()
    {
        var campaign = await Client.NewCampaignAsync(new() { LossAfterSeconds = 60 });
        var bids = await Client.BidSameAsync(campaign, 100);
        await Client.ReportAllAsync(campaign, bids, won: true);

        var receipt = await Client.ReportManyAsync(
            campaign,
            [.. bids.Select((bid, i) => new Outcome(bid.Ticket!, true, 0.2 + (i / 5000.0)))]
        );
        await Client.CountedAsync(campaign, 100);
        await Wait.UntilAsync(async () =>
        {
            silo.Clock.Ahead = TimeSpan.FromSeconds(61);
            return (await Client.CatchUpAsync(campaign)).FittedOutcomes == 100;
        });

        Assert.Equal(
            (0, 100, 100),
            (receipt.Accepted, receipt.Duplicates, (await Client.GetCampaignAsync(campaign)).Wins)
        );
        Assert.InRange(await Client.ChanceAsync(campaign, value: 10, bid: 0.16), 0, 0.1);
        Assert.InRange(await Client.ChanceAsync(campaign, value: 10, bid: 0.26), 0.9, 1);
    }

    [Fact]
    public async Task A_fast_clock_that_was_believed_stops_neither_outcomes_nor_training_once_it_is_put_right()
    {
        var campaign = await Client.NewCampaignAsync(new() { FeedbackWindowSeconds = 600, LossAfterSeconds = 60 });
        await Client.BidSameAsync(campaign, 40);
        await Client.CountedAsync(campaign, 40);
        silo.Clock.Ahead = TimeSpan.FromHours(1);
        await Client.BidSameAsync(campaign, 1);
        await Client.CountedAsync(campaign, 41);
        await Client.CatchUpAsync(campaign);
        silo.Clock.Ahead = TimeSpan.FromSeconds(1);
        await silo.RestartAsync();

        var receipt = await Client.ReportAllAsync(campaign, await Client.BidSameAsync(campaign, 5), won: true);
        await silo.RestartAsync();
        await Client.CatchUpAsync(campaign);
        silo.Clock.Ahead = TimeSpan.FromMinutes(6);

        Assert.Equal((5, 46), (receipt.Accepted, (await Client.CatchUpAsync(campaign)).FittedOutcomes));
    }
}

using BidOrleans.Cli.Replays;
using BidOrleans.Evaluation.Scoring;
using BidOrleans.Grains;
using BidOrleans.Messages;
using BidOrleans.Storage.Embedded;

namespace BidOrleans.Tests.Grains;

public sealed class TrainingTests : IAsyncLifetime
{
    private TestSilo silo = null!;

    private BidOrleansClient Client => silo.Client;

    public async Task InitializeAsync() => silo = await TestSilo.StartAsync();

    public async Task DisposeAsync() => await silo.DisposeAsync();

    [Theory]
    [InlineData("auto", "full")]
    [InlineData("auto", "binary")]
    [InlineData("known-noise", "binary")]
    [InlineData("parametric-noise", "censored")]
    [InlineData("log-concave", "full")]
    public async Task The_grains_and_the_library_give_the_same_bids(string policy, string feedback)
    {
        var (auctions, heard) = (
            Auctions
                .Of("spikes", 9000)
                .With((row, i) => row with { MinToWin = row.MinToWin * (i > 7000 ? 2 : 1), Law = null }),
            Enum.Parse<Feedback>(feedback, true)
        );

        var grains = await auctions.PlayAsync(
            await GrainShader.CreateAsync(Client, "same", auctions.Known with { Policy = policy }, default),
            heard
        );

        Assert.Equal((await auctions.PlayAsync(policy, heard)).Bids, grains.Bids);
    }

    [Fact]
    public async Task A_campaign_warns_of_wrong_prices_through_a_restart_and_stops_when_they_mend()
    {
        var campaign = await Client.NewCampaignAsync();
        var outcomes = await Client.OutcomesOfAsync(campaign, 200);
        await Client.ReportManyAsync(
            campaign,
            [.. outcomes.Select(outcome => outcome with { MinToWin = 1000 * outcome.MinToWin })]
        );
        await Client.CatchUpAsync(campaign);
        await silo.RestartAsync();

        Assert.Contains("too high", Assert.Single((await Client.GetCampaignAsync(campaign)).Warnings));
        await Client.TeachAsync(campaign, 1000);
        Assert.Empty((await Client.TeachAsync(campaign, 1000)).Warnings);
    }

    [Fact]
    public async Task An_import_longer_than_one_fit_is_learned_whole()
    {
        const int Rows = 140_000;
        var campaign = await Client.NewCampaignAsync();
        var grain = Client.Grains.GetGrain<ICampaignGrain>(campaign);
        var row = new Log.LogRecord(0, 0, new(2, 0, []), 1, float.NaN, 1);
        var sent = 0;
        foreach (
            var (bytes, count) in Log.RecordCodec.Chunks([
                .. Enumerable
                    .Range(0, Rows)
                    .Select(i => row.With(i % 2 == 0 ? Log.OutcomeKind.Win : Log.OutcomeKind.Loss, double.NaN)),
            ])
        )
        {
            await grain.ImportAsync(importId: 1, sent, new(bytes));
            sent += count;
        }

        var status = await Client.CatchUpAsync(campaign);

        var checkpoint = (BidOrleans.Learning.Auto.AutoCheckpoint)
            ModelCodec.DecodeCheckpoint((await grain.ExportAsync()).Checkpoint!)!;
        Assert.InRange(status.FittedOutcomes, Rows - 4000, Rows);
        Assert.Equal(status.FittedOutcomes, checkpoint.Learner.Model.Outcomes);
    }

    [Fact]
    public async Task A_slow_campaign_is_refitted_by_time()
    {
        var campaign = await Client.NewCampaignAsync();
        await Client.TeachAsync(campaign, 40);
        Assert.Equal(40, (await Client.TeachAsync(campaign, 3)).FittedOutcomes);

        silo.Clock.Ahead = TimeSpan.FromMinutes(6);
        await Client
            .Grains.GetGrain<ITrainerGrain>(campaign)
            .AsReference<IRemindable>()
            .ReceiveReminder("train", default);

        await Wait.ForAsync(() => Client.GetCampaignAsync(campaign), status => status.FittedOutcomes == 43);
        await Wait.ForAsync(
            () => silo.Services.GetRequiredService<IReminderTable>().ReadRows(0, 0),
            table => table.Reminders.Count == 0
        );
    }

    [Fact]
    public async Task A_fit_that_fails_leaves_the_model_and_is_reported()
    {
        // Against a sigma this small, every price overflows.
        var campaign = await Client.NewCampaignAsync(
            new()
            {
                Policy = "known-noise",
                Horizon = 100,
                Sigma = 1e-320,
            }
        );

        var status = await Client.TeachAsync(campaign, 10);

        Assert.Equal((0, 1, 10), (status.ModelVersion, status.FailedFits, status.FittedOutcomes));
        Assert.StartsWith("The fit failed", Assert.Single(status.Warnings));
        Assert.InRange((await Client.BidAsync(campaign, new(1))).Bid!.Value, 0, 1);
    }

    [Fact]
    public async Task Publishing_a_fit_twice_or_late_does_not_move_the_version()
    {
        var campaign = await Client.NewCampaignAsync(new() { Policy = "known-noise", Horizon = 100 });
        var grain = Client.Grains.GetGrain<ICampaignGrain>(campaign);
        var start = (await grain.ExportAsync()).State.ToView();
        var published = await Client.TeachAsync(campaign, 10);

        await grain.PublishAsync(
            new(new(start, null, 0, 10, default, default), "late.snapshot", "late", null, "late", false)
        );

        Assert.Equal(1, published.ModelVersion);
        Assert.Equivalent(published, await Client.GetCampaignAsync(campaign));
    }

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
            (await Client.Grains.GetGrain<ICampaignGrain>(campaign).ExportAsync()).State.Incarnation
        );
        for (var round = 0; round < 8; round++)
        {
            silo.Clock.Ahead += TimeSpan.FromHours(1);
            await Client.TeachAsync(campaign, 250);
        }

        await silo.RestartAsync();

        Assert.Single(await silo.Store.ReadAsync(folder, 0).ToListAsync());
        Assert.Single((await silo.Store.ListAsync(StoreLayout.Model(folder), null, 100)).Names);
        Assert.Equal(2000, (await Client.GetCampaignAsync(campaign)).Outcomes);
    }

    [Fact]
    public async Task Deleting_a_campaign_leaves_nothing_of_it()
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
        Assert.Equal([StoreLayout.TicketKey], rows);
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

        Assert.Equal([StoreLayout.TicketKey], (await silo.Store.ListAsync("", null, 100)).Names);
    }

    [Fact]
    public async Task A_campaign_whose_models_are_damaged_bids_again_and_mends_itself()
    {
        var campaign = await Client.NewCampaignAsync();
        await Client.TeachAsync(campaign, 50);
        await silo
            .Services.GetRequiredService<SqliteDatabase>()
            .WriteAsync(session => session.Execute("UPDATE files SET content = x'00' WHERE name LIKE '%/models/%'"));
        await silo.RestartAsync();

        var status = await Client.TeachAsync(campaign, 50);

        Assert.Equal(
            (2, 2),
            (status.ModelVersion, (await Client.BidAsync(campaign, new(1) { MinModelVersion = 2 })).ModelVersion)
        );
    }

    [Fact]
    public async Task A_damaged_log_is_a_warning_in_the_list_and_refuses_outcomes()
    {
        var campaign = await Client.NewCampaignAsync();
        await Client.TeachAsync(campaign, 5);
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

    [Fact]
    public async Task A_bid_that_is_asked_of_two_silos_is_one_bid_and_not_also_a_silent_loss()
    {
        var campaign = await Client.NewCampaignAsync(new() { LossAfterSeconds = 600 });
        var (auction, worker) = (new BidRequest(1).ToMessage(campaign), Client.Grains.GetGrain<IBidGrain>(0));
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

    [Fact]
    public async Task Bids_asked_for_at_once_each_get_their_own_answer_whether_warm_cold_or_unknown()
    {
        var (warm, cold) = (await Client.NewCampaignAsync(), await Client.NewCampaignAsync(new() { Seed = 1 }));
        await silo.RestartAsync();
        await Client.BidAsync(warm, new(1));
        (string Campaign, BidRequest Auction)[] asked =
        [
            .. Enumerable
                .Range(1, 300)
                .Select(i =>
                    (
                        i % 3 == 0 ? "unknown"
                        : i % 3 == 1 ? warm
                        : cold,
                        new BidRequest(i) { AuctionId = $"{i}" }
                    )
                ),
        ];

        var together = Array.ConvertAll(asked, bid => Client.BidAsync(bid.Campaign, bid.Auction));

        foreach (var ((campaign, auction), answer) in asked.Zip(together))
        {
            if (campaign == "unknown")
            {
                Assert.Equal(
                    Refusal.UnknownCampaign,
                    (await Assert.ThrowsAsync<BidOrleansException>(() => answer)).Refusal
                );
            }
            else
            {
                Assert.Equal(
                    new Bidder(new() { Seed = campaign == cold ? 1 : 0 })
                        .Bid(auction.ToAuction(), auction.AuctionId!)
                        ?.Bid,
                    (await answer).Bid
                );
            }
        }
    }

    [Fact]
    public async Task A_full_cache_refuses_a_further_campaign_and_serves_the_rest()
    {
        await silo.RestartAsync("MaxCachedCampaigns=1");
        var (first, second) = (await Client.NewCampaignAsync(), await Client.NewCampaignAsync());

        Assert.Equal(
            Refusal.Overloaded,
            (await Assert.ThrowsAsync<BidOrleansException>(() => Client.BidAsync(second, new(1)))).Refusal
        );
        Assert.NotNull((await Client.BidAsync(first, new(1))).Ticket);
    }
}

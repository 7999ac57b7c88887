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
        var auctions = Auctions
            .Of("spikes", 9000)
            .With((row, i) => row with { MinToWin = row.MinToWin * (i > 7000 ? 2 : 1), Law = null });
        var heard = Enum.Parse<Feedback>(feedback, true);

        var grains = await auctions.PlayAsync(
            await GrainShader.CreateAsync(Client, "same", auctions.Known.DefaultsFor(policy), default),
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
                    .Select(i => row.With(i % 2 == 0 ? OutcomeKind.Win : OutcomeKind.Loss, double.NaN)),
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
    public async Task Ids_that_are_no_campaigns_take_no_place_in_the_cache()
    {
        await silo.RestartAsync("MaxCachedCampaigns=1");
        foreach (var id in (string[])["a", "b", "c"])
        {
            Assert.Equal(
                Refusal.UnknownCampaign,
                (await Assert.ThrowsAsync<BidOrleansException>(() => Client.BidAsync(id, new(1)))).Refusal
            );
        }

        Assert.NotNull((await Client.BidAsync(await Client.NewCampaignAsync(), new(1))).Ticket);
    }

    [Fact]
    public async Task A_campaign_that_is_cold_or_refused_does_not_fail_the_bids_beside_it()
    {
        var warm = await Client.NewCampaignAsync();
        var cold = await Client.NewCampaignAsync();
        var refused = await Client.NewCampaignAsync();
        await Client.TeachAsync(cold, 50);
        await silo.RestartAsync("MaxCachedCampaigns=1");
        await Client.BidAsync(warm, new(1));
        var slowRead = new TaskCompletionSource();
        silo.Store.Reads = _ => slowRead.Task;

        var results = await Client.Bids.BidEachAsync(
            [.. ((string[])[cold, warm, refused, "unknown"]).Select(new BidRequest(1).ToMessage)],
            TimeSpan.FromSeconds(4)
        );

        slowRead.SetResult();
        Assert.Equal([null, BidStatus.Bid, null, BidStatus.UnknownCampaign], results.Select(reply => reply?.Status));
    }

    [Fact]
    public async Task A_large_model_rests_between_fits_unless_much_is_new()
    {
        await silo.RestartAsync("MinFitIntervalSeconds=0.05");
        var campaign = await Client.NewCampaignAsync();
        var placements = 0;
        async Task<CampaignStatus> TeachAsync(int count)
        {
            var bids = await Client.BidManyAsync(
                campaign,
                [.. Enumerable.Range(0, count).Select(_ => OnNewPlacements(placements++))]
            );
            await Client.ReportManyAsync(campaign, [.. bids.Select((bid, i) => new Outcome(bid.Ticket!, i % 2 == 0))]);
            return await Client.CatchUpAsync(campaign);
        }

        // A rest is measured on the silo's clock, which stands still here.
        silo.Clock.StoppedAt = DateTimeOffset.UtcNow;
        await TeachAsync(4000);
        var resting = await TeachAsync(500);
        var grown = await TeachAsync(500);
        await TeachAsync(100);
        silo.Clock.Ahead = TimeSpan.FromMinutes(1);
        var rested = await Client.CatchUpAsync(campaign);

        Assert.Equal((4000, 5000), (resting.FittedOutcomes, resting.NextFitAt));
        Assert.Equal((5000, 5100), (grown.FittedOutcomes, rested.FittedOutcomes));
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
        var auction = new BidRequest(1).ToMessage(campaign);
        var worker = Client.Grains.GetGrain<IBidGrain>(0);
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
        var warm = await Client.NewCampaignAsync();
        var cold = await Client.NewCampaignAsync(new() { Seed = 1 });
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
        var first = await Client.NewCampaignAsync();
        var second = await Client.NewCampaignAsync();

        Assert.Equal(
            Refusal.Overloaded,
            (await Assert.ThrowsAsync<BidOrleansException>(() => Client.BidAsync(second, new(1)))).Refusal
        );
        Assert.NotNull((await Client.BidAsync(first, new(1))).Ticket);
    }

    private static BidRequest OnNewPlacements(int number) =>
        new(10) { Features = { { "placement", $"{number}" }, { "page", $"{number}" } } };

    private async Task DamageAsync(string files)
    {
        var database = silo.Services.GetRequiredService<SqliteDatabase>();
        await database.WriteAsync(session =>
            session.Execute("UPDATE files SET content = x'00' WHERE name LIKE $0", files)
        );
        await silo.RestartAsync();
    }
}

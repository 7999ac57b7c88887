using BidOrleans.Cli.Replays;
using BidOrleans.Evaluation.Scoring;
using BidOrleans.Journal;
using BidOrleans.Messages;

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
        await Client.TeachAsync(campaign, 40);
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
        var grain = Client.Cluster.Campaign(campaign);
        var row = new Journal.IssuedBid(0, 0, new(2, 0, []), 1, float.NaN, 1);
        var sent = 0;
        foreach (
            var (bytes, count) in Journal.RecordCodec.Chunks([
                .. Enumerable
                    .Range(0, Rows)
                    .Select(i =>
                        Journal.LogRecord.Of(row, i % 2 == 0 ? OutcomeKind.Win : OutcomeKind.Loss, double.NaN)
                    ),
            ])
        )
        {
            await grain.ImportAsync(new(ImportId: 1, sent, bytes, Keys: []), key: null, name: null);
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
        await ((IAddressable)Client.Cluster.Trainer(campaign))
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
        var grain = Client.Cluster.Campaign(campaign);
        var start = (await grain.ExportAsync()).State.ToView();
        var published = await Client.TeachAsync(campaign, 10);

        await silo
            .Services.GetRequiredService<IPeers>()
            .ModelOwner(campaign)
            .PublishAsync(new(new(start, null, 0, 10, default, default), "late.snapshot", "late", null, "late", false));

        Assert.Equal(1, published.ModelVersion);
        Statuses.AssertSame(published, await Client.GetCampaignAsync(campaign));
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

    private static BidRequest OnNewPlacements(int number) =>
        new(10) { Features = { { "placement", $"{number}" }, { "page", $"{number}" } } };
}

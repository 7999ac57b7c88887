using BidOrleans.Engine.Ledgers;
using BidOrleans.Journal;
using BidOrleans.Messages;

namespace BidOrleans.Tests.Grains;

/// <summary>
/// Campaigns with many bids and few wins. The silo's bounds are made small, so that a test reaches them.
/// </summary>
public sealed class LargeCampaignTests : IAsyncLifetime
{
    private TestSilo silo = null!;

    /// <summary>
    /// No fit is due for thousands of outcomes, so no trainer wakes the campaign or reads its wins back.
    /// </summary>
    private static CampaignSettings LateFirstFit => new() { Policy = "known-noise", Horizon = 100_000_000 };

    private BidOrleansClient Client => silo.Client;

    public async Task InitializeAsync() =>
        silo = await TestSilo.StartAsync(
            "MaxRememberedBids=100",
            "MaxWinsInMemory=100",
            "LedgerCheckpointKilobytes=64"
        );

    public async Task DisposeAsync() => await silo.DisposeAsync();

    [Fact]
    public async Task Every_late_win_counts_once_however_many_bids_came_between()
    {
        var campaign = await Client.NewCampaignAsync(new() { LossAfterSeconds = 120 });
        var wins = await BidForWinsAsync(campaign, rounds: 6);
        silo.Clock.Ahead += TimeSpan.FromSeconds(60);

        var first = await ReportInPiecesAsync(campaign, wins);
        await silo.RestartAsync();
        silo.Clock.Ahead += TimeSpan.FromHours(20);
        var again = await Client.ReportAllAsync(campaign, wins, won: true);

        var status = await Client.GetCampaignAsync(campaign);
        Assert.Equal((1200, 0, 1200), (first, again.Accepted, again.Duplicates));
        Assert.Equal((60_000, 1200, 58_800, 0), (status.Outcomes, status.Wins, status.SilentLosses, status.Pending));
        Assert.Equal(wins.Sum(win => win.Bid!.Value), status.Spend, 1e-6);
        Assert.InRange(silo.Services.GetRequiredService<Surroundings>().WinQuota.Held, 1, 300);
    }

    [Fact]
    public async Task Wins_read_back_from_the_store_count_against_the_bound_before_anything_is_written()
    {
        var campaign = await Client.NewCampaignAsync(LateFirstFit);
        var wins = await Client.BidSameAsync(campaign, 80);

        // The older half moves to a file, and the checkpoint that ends the log has the rest. A repeat waits for both.
        await Client.ReportAllAsync(campaign, wins, won: true);
        await Client.ReportAllAsync(campaign, wins, won: true);
        await silo.RestartAsync();
        var quota = silo.Services.GetRequiredService<Surroundings>().WinQuota;

        await Client.GetCampaignAsync(campaign);
        var heldFromCheckpoint = quota.Held;
        await Client.ReportAllAsync(campaign, wins, won: true);
        var heldWithCachedFile = quota.Held;

        Assert.Equal((40, 80), (heldFromCheckpoint, heldWithCachedFile));
    }

    [Fact]
    public async Task A_campaign_that_leaves_memory_while_it_compacts_leaves_no_wins_counted()
    {
        var campaign = await Client.NewCampaignAsync(LateFirstFit);
        var quota = silo.Services.GetRequiredService<Surroundings>().WinQuota;
        var spillMayEnd = new TaskCompletionSource();
        var checkpointBegan = new TaskCompletionSource();
        silo.Store.Writes = name =>
        {
            if (name.Contains("/ledger/", StringComparison.Ordinal))
                checkpointBegan.TrySetResult();
            return name.Contains("/outcomes/", StringComparison.Ordinal) ? spillMayEnd.Task : Task.CompletedTask;
        };
        await Client.ReportAllAsync(campaign, await Client.BidSameAsync(campaign, 80), won: true);
        var heldWhileActive = quota.Held;

        await silo.DeactivateAsync(campaign);
        await Wait.ForAsync(() => Task.FromResult(quota.Held), held => held == 0);
        spillMayEnd.SetResult();
        await checkpointBegan.Task.WaitAsync(TimeSpan.FromMinutes(3));

        Assert.Equal((80, 0), (heldWhileActive, quota.Held));
    }

    [Fact]
    public async Task A_silo_keeps_to_its_bound_on_wins_over_all_its_campaigns()
    {
        await silo.RestartAsync("MaxWinsInMemory=100000", "MaxWinsInSiloMemory=1000");
        var quota = silo.Services.GetRequiredService<Surroundings>().WinQuota;
        var won = new Dictionary<string, IReadOnlyList<BidResult>>();
        while (won.Count < 4)
        {
            var campaign = await Client.NewCampaignAsync();
            won[campaign] = await Client.BidSameAsync(campaign, 900);
            await Client.ReportAllAsync(campaign, won[campaign], won: true);
        }

        await Wait.ForAsync(() => Task.FromResult(quota.Held), held => held <= 1000, seconds: 60);

        foreach (var (campaign, bids) in won)
            Assert.Equal(900, (await Client.ReportAllAsync(campaign, bids, won: true)).Duplicates);
    }

    [Fact]
    public async Task A_win_is_neither_refused_nor_queued_behind_a_flood_of_losses()
    {
        var order = new List<OutcomeKind>();
        var store = new TaskCompletionSource();
        var queue = new CommitQueue(
            new() { MaxQueuedOutcomes = 3, MaxCallsPerCommit = 1 },
            new HeldWriter(store.Task, order)
        );
        Task Send(OutcomeKind kind) =>
            queue.EnqueueAsync(1, [LogRecord.Of(new(1, 1, new(2, 0, []), 1, 0, 1), kind, double.NaN)], []);
        Task[] losses = [Send(OutcomeKind.Loss), Send(OutcomeKind.Loss), Send(OutcomeKind.Loss)];

        var refusal = await Assert.ThrowsAsync<BidOrleansException>(() => Send(OutcomeKind.Loss));
        var win = Send(OutcomeKind.Win);
        store.SetResult();
        await Task.WhenAll([win, .. losses]);

        Assert.Equal(Refusal.Overloaded, refusal.Refusal);
        Assert.Equal([OutcomeKind.Loss, OutcomeKind.Win, OutcomeKind.Loss, OutcomeKind.Loss], order);
    }

    /// <summary>Every win is reported, and most of the bids that heard nothing never reach the log.</summary>
    [Theory]
    [InlineData("sampled", 200_000)]
    [InlineData("dropped under load", 6000)]
    public async Task The_win_rate_is_learned_without_bias_when_bids_are(string how, int room)
    {
        const double WinRate = 0.05;
        await silo.RestartAsync($"MaxUnrecordedBids={room}");
        silo.Clock.StoppedAt = DateTimeOffset.UtcNow;
        var campaign = await Client.NewCampaignAsync(new() { LossAfterSeconds = 3600 });
        var wins = await BidForWinsAsync(campaign, rounds: 10, oneIn: (int)(1 / WinRate));
        await ReportInPiecesAsync(campaign, wins);
        silo.Clock.Ahead += TimeSpan.FromHours(2);

        var status = await Client.CatchUpAsync(campaign);

        Assert.True(
            status.FittedOutcomes is > 5000 and < 50_000,
            $"{status.FittedOutcomes} bids were read, of those {how}."
        );
        Assert.Equal((100_000, 5000), (status.Outcomes, status.Wins));
        Assert.InRange(await Client.ChanceAsync(campaign, value: 10, bid: 0.6), 0.8 * WinRate, 1.2 * WinRate);
    }

    [Fact]
    public async Task Wins_whose_bids_were_lost_in_a_crash_are_money_and_teach_nothing()
    {
        var campaign = await Client.NewCampaignAsync(new() { LossAfterSeconds = 60 });
        await ReportInPiecesAsync(campaign, await BidForWinsAsync(campaign, rounds: 1, oneIn: 20));
        silo.Store.IsAway = true;
        var unrecorded = await Client.BidSameAsync(campaign, 3000);
        await silo.RestartAsync();

        await Client.ReportAllAsync(campaign, unrecorded, won: true);
        silo.Clock.Ahead += TimeSpan.FromMinutes(10);
        var status = await Client.CatchUpAsync(campaign);

        Assert.Equal((3500, 10_000), (status.Wins, status.FittedOutcomes));
        Assert.InRange(await Client.ChanceAsync(campaign, value: 10, bid: 0.6), 0.04, 0.06);
    }

    [Fact]
    public async Task Neither_a_list_nor_a_start_nor_a_fit_reads_the_bids_that_are_waiting()
    {
        var campaign = await Client.NewCampaignAsync(new() { LossAfterSeconds = 3600 });
        await Client.ReportAllAsync(campaign, (await Client.BidSameAsync(campaign, 100)).Take(30), won: true);
        await Client.CountedAsync(campaign, 100);
        silo.Clock.Ahead += TimeSpan.FromMinutes(30);
        await Client.BidSameAsync(campaign, 10_000);
        await Client.CountedAsync(campaign, 10_100);
        await silo.RestartAsync();

        var listed = Assert.Single((await Client.ListCampaignsAsync()).Campaigns);
        Assert.Equal((10_070, 0), (listed.Pending, silo.Store.LogBytesRead));
        silo.Clock.Ahead += TimeSpan.FromMinutes(31);
        var fitted = await Client.CatchUpAsync(campaign);

        Assert.Equal((100, 10_000), (fitted.FittedOutcomes, fitted.Pending));
        Assert.InRange(silo.Store.LogBytesRead, 1, 100_000);
    }

    private async Task<List<BidResult>> BidForWinsAsync(string campaign, int rounds, int oneIn = 50)
    {
        const int Round = 10_000;
        var wins = new List<BidResult>();
        for (var round = 1; round <= rounds; round++)
        {
            wins.AddRange((await Client.BidSameAsync(campaign, Round)).Where((_, i) => i % oneIn == round));
            await Client.CountedAsync(campaign, round * Round);
            silo.Clock.Ahead += TimeSpan.FromSeconds(1);
        }

        return wins;
    }

    /// <summary>Returns how many were accepted.</summary>
    private async Task<int> ReportInPiecesAsync(string campaign, List<BidResult> wins)
    {
        var accepted = 0;
        foreach (var some in wins.Chunk(200))
            accepted += (await Client.ReportAllAsync(campaign, some, won: true)).Accepted;
        return accepted;
    }

    /// <summary>Writes nothing until the store is back, and notes the kind that each group begins with.</summary>
    private sealed class HeldWriter(Task store, List<OutcomeKind> order) : IGroupWriter
    {
        public async Task<Disposition[]> CommitAsync(long incarnation, List<LogRecord> records, List<BidCount> counts)
        {
            await store;
            order.Add(records[0].Kind);
            return new Disposition[records.Count];
        }
    }
}

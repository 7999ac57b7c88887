using BidOrleans.Engine.Ledgers;
using BidOrleans.Journal;
using BidOrleans.Messages;

namespace BidOrleans.Tests.Grains;

public sealed class OutcomeTests : IAsyncLifetime
{
    private TestSilo silo = null!;
    private string campaign = "";

    private BidOrleansClient Client => silo.Client;

    public async Task InitializeAsync() =>
        campaign = await (silo = await TestSilo.StartAsync()).Client.NewCampaignAsync(
            new() { FeedbackWindowSeconds = 3600 }
        );

    public async Task DisposeAsync() => await silo.DisposeAsync();

    [Fact]
    public async Task Outcome_sent_twice_counts_once_in_any_order_and_across_a_restart()
    {
        var outcomes = await Client.OutcomesOfAsync(campaign, 200);
        var receipts = await Task.WhenAll(
            outcomes
                .Concat(Enumerable.Reverse(outcomes))
                .Chunk(7)
                .Select(some => Client.ReportManyAsync(campaign, some))
        );
        await silo.RestartAsync();
        var again = await Client.ReportManyAsync(campaign, outcomes);
        var status = await Client.GetCampaignAsync(campaign);

        Assert.Equal(
            (200, 200, 0, 200),
            (
                receipts.Sum(receipt => receipt.Accepted),
                receipts.Sum(receipt => receipt.Duplicates),
                again.Accepted,
                again.Duplicates
            )
        );
        Assert.Equal((200, outcomes.Count(outcome => outcome.Won)), (status.Outcomes, status.Wins));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_win_overrides_a_loss_whichever_comes_first(bool winFirst)
    {
        var bid = await Client.BidAsync(campaign, new(10));

        await Client.ReportAsync(campaign, new(bid.Ticket!, winFirst));
        await Client.ReportAsync(campaign, new(bid.Ticket!, !winFirst));

        var status = await Client.GetCampaignAsync(campaign);
        Assert.Equal((1, 1, bid.Bid!.Value), (status.Outcomes, status.Wins, status.Spend));
        Assert.Equal(10 - bid.Bid.Value, status.Surplus, 1e-12);
    }

    [Fact]
    public async Task A_fit_sees_the_win_that_overrode_a_loss()
    {
        var bids = await Client.BidManyAsync(
            campaign,
            [.. Enumerable.Range(0, 60).Select(i => new BidRequest(10) { AuctionId = $"{i}" })]
        );

        await Client.ReportManyAsync(
            campaign,
            [
                .. bids.Select(bid => new Outcome(bid.Ticket!, false)),
                .. bids.Select(bid => new Outcome(bid.Ticket!, true)),
            ]
        );
        var status = await Client.CatchUpAsync(campaign);

        var curve = await Client.Cluster.Bids.CurveAsync(
            new BidRequest(10) { MinModelVersion = status.ModelVersion }.ToMessage(campaign),
            hasId: false
        );
        Assert.InRange(curve.WinProbabilities[100], 0.9, 1);
    }

    [Fact]
    public async Task A_ticket_from_an_earlier_episode_counts_until_its_window_ends()
    {
        var early = await Client.OutcomesOfAsync(campaign, 2);
        await Client.TeachAsync(campaign, 100);

        silo.Clock.Ahead = TimeSpan.FromMinutes(55);
        Assert.Equal(1, (await Client.ReportAsync(campaign, early[0])).Accepted);
        silo.Clock.Ahead = TimeSpan.FromMinutes(61);
        Assert.Equal([new(0, "expired"), new(1, "expired")], (await Client.ReportManyAsync(campaign, early)).Rejected);
    }

    [Fact]
    public async Task A_ticket_of_another_campaign_or_of_a_deleted_namesake_is_rejected()
    {
        var foreign = await Client.OutcomesOfAsync(await Client.NewCampaignAsync(), 1);
        var old = await Client.OutcomesOfAsync(campaign, 1);
        await Client.DeleteCampaignAsync(campaign);
        await Client.PutCampaignAsync(campaign);

        var receipt = await Client.ReportManyAsync(campaign, [foreign[0], old[0], new("nonsense", true)]);

        Assert.Equal([new(0, "other-campaign"), new(1, "other-campaign"), new(2, "invalid-ticket")], receipt.Rejected);
        Assert.Equal(0, (await Client.GetCampaignAsync(campaign)).Outcomes);
    }

    [Fact]
    public async Task Outcomes_reported_at_one_moment_each_get_their_own_answer()
    {
        var other = await Client.NewCampaignAsync();
        var fresh = await Client.OutcomesOfAsync(campaign, 50);
        var old = await Client.OutcomesOfAsync(campaign, 50);
        var others = await Client.OutcomesOfAsync(other, 50);
        await Client.ReportManyAsync(campaign, old);
        async Task<string> SendAsync(string id, Outcome outcome)
        {
            try
            {
                return await Client.ReportAsync(id, outcome) switch
                {
                    { Accepted: 1 } => "new",
                    { Duplicates: 1 } => "old",
                    var receipt => $"{Assert.Single(receipt.Rejected)}",
                };
            }
            catch (BidOrleansException refused)
            {
                return $"{refused.Refusal}";
            }
        }

        var answers = await Task.WhenAll(
            Enumerable
                .Range(0, 50)
                .Select(i =>
                    Task.WhenAll(
                        SendAsync(campaign, fresh[i]),
                        SendAsync("nobody", fresh[i]),
                        SendAsync(campaign, old[i]),
                        SendAsync(other, others[i]),
                        SendAsync(campaign, others[i])
                    )
                )
        );

        Assert.All(answers, five =>
            Assert.Equal(["new", "UnknownCampaign", "old", "new", $"{new Rejection(0, "other-campaign")}"], five)
        );
    }

    [Fact]
    public async Task A_write_that_failed_but_landed_counts_once()
    {
        var outcomes = await Client.OutcomesOfAsync(campaign, 5);
        silo.Store.LosesNextAnswer = true;

        Assert.Equal(
            Refusal.Unavailable,
            (await Assert.ThrowsAsync<BidOrleansException>(() => Client.ReportManyAsync(campaign, outcomes))).Refusal
        );

        Assert.Equal(5, (await Client.ReportManyAsync(campaign, outcomes)).Duplicates);
        Assert.Equal(5, (await Client.GetCampaignAsync(campaign)).Outcomes);
    }

    [Fact]
    public async Task While_the_store_is_away_bids_go_on_and_outcomes_are_refused()
    {
        var version = (await Client.TeachAsync(campaign, 100)).ModelVersion;
        await Client.BidAsync(campaign, new(1) { MinModelVersion = version });
        silo.Store.IsAway = true;

        var bid = await Client.BidAsync(campaign, new(1));
        await Assert.ThrowsAsync<BidOrleansException>(() => Client.ReportAsync(campaign, new(bid.Ticket!, true)));
        silo.Store.IsAway = false;

        Assert.Equal(
            (version, 1),
            (bid.ModelVersion, (await Client.ReportAsync(campaign, new(bid.Ticket!, true))).Accepted)
        );
    }

    [Fact]
    public async Task Two_activations_of_one_campaign_neither_lose_nor_double_an_outcome()
    {
        await silo.RestartAsync("MaxWinsInMemory=100");
        var services = silo.Services.GetRequiredService<Surroundings>();
        Ledger Activate() => new(services, "split", new());
        LogRecord WinOf(int bid) =>
            LogRecord.Of(
                new((ulong)bid, services.Clock.Now, new(2, 0, []), 1, 0.5f, 1)
                {
                    Deadlines = new(services.Clock.Now + 3600_000, LossAt: 0),
                },
                OutcomeKind.Win,
                double.NaN
            );
        var wins = Enumerable.Range(0, 400).Select(WinOf).ToArray();
        Ledger[] ledgers = [Activate(), Activate()];
        var random = new Random(1);
        var sent = new HashSet<ulong>();
        var accepted = 0;
        for (var round = 0; round < 60; round++)
        {
            var some = random.GetItems(wins, 12);
            sent.UnionWith(some.Select(win => win.Issued.BidId));
            var dispositions = await Task.WhenAll(
                ledgers[0].CommitAsync([.. some[..9]], []),
                ledgers[1].CommitAsync([.. some[3..]], [])
            );
            accepted += dispositions.Sum(each => each.Count(disposition => disposition == Disposition.Accepted));

            // Each frees the log behind the other's back.
            await ledgers[round % 2].CompactAsync();
            await await ledgers[round % 2].TrimAsync(retainFrom: long.MaxValue);
        }

        using var after = Activate();
        await after.CatchUpAsync();
        Assert.Equal(
            (sent.Count, sent.Count, sent.Count),
            (accepted, after.State.Last.Counters.Outcomes, after.State.Last.Totals.Purchases.Spend.ToNumber())
        );
    }

    [Fact]
    public async Task Past_its_memory_of_losses_a_campaign_refuses_old_losses_and_still_counts_every_win_once()
    {
        await silo.RestartAsync("MaxRememberedBids=100");
        var lateWin = await Client.BidAsync(campaign, new(10));
        var all = new List<Outcome>();
        for (var round = 0; round < 12; round++)
        {
            silo.Clock.Ahead += TimeSpan.FromSeconds(1);
            all.AddRange(
                (await Client.BidSameAsync(campaign, 25)).Select((bid, i) => new Outcome(bid.Ticket!, Won: i == 0))
            );
            await Client.ReportManyAsync(campaign, all[^25..]);
        }

        Assert.Contains(await WarningsAsync(), warning =>
            warning.Contains("MaxRememberedBids", StringComparison.Ordinal)
        );
        await silo.RestartAsync();
        var again = await Client.ReportManyAsync(
            campaign,
            [.. all, new(lateWin.Ticket!, true), new(lateWin.Ticket!, true)]
        );

        var status = await Client.GetCampaignAsync(campaign);
        Assert.Equal((1, 301, 13), (again.Accepted, status.Outcomes, status.Wins));
        Assert.NotEmpty(again.Rejected);
        Assert.DoesNotContain(again.Rejected, rejection => all[rejection.Index].Won);
    }

    [Fact]
    public async Task Past_its_memory_of_losses_a_campaign_still_takes_new_ones_under_a_shorter_window()
    {
        // Exactly the bound, so that forgetting a quarter makes room for ten more however the bids' times fall.
        await silo.RestartAsync("MaxRememberedBids=100");
        await Client.ReportAllAsync(campaign, await Client.BidSameAsync(campaign, 100), won: false);
        await Client.UpdateCampaignAsync(campaign, settings => settings with { FeedbackWindowSeconds = 600 });
        silo.Clock.Ahead += TimeSpan.FromSeconds(1);
        var bids = await Client.BidSameAsync(campaign, 10);

        var first = await Client.ReportAllAsync(campaign, bids, won: false);
        await silo.RestartAsync();
        var again = await Client.ReportAllAsync(campaign, bids, won: false);

        Assert.Equal((10, 10), (first.Accepted, again.Duplicates));
    }

    [Fact]
    public async Task A_loss_that_a_full_memory_forgets_at_once_is_refused_when_it_comes_again()
    {
        await silo.RestartAsync("MaxRememberedBids=100");
        var older = await Client.BidSameAsync(campaign, 60);
        silo.Clock.Ahead += TimeSpan.FromSeconds(1);
        var newer = await Client.BidSameAsync(campaign, 140);
        await Client.ReportAllAsync(campaign, [.. older, .. newer], won: false);
        await Client.UpdateCampaignAsync(campaign, settings => settings with { FeedbackWindowSeconds = 600 });
        silo.Clock.Ahead += TimeSpan.FromSeconds(1);
        var soonestToExpire = await Client.BidSameAsync(campaign, 10);

        var first = await Client.ReportAllAsync(campaign, soonestToExpire, won: false);
        await silo.RestartAsync();
        var again = await Client.ReportAllAsync(campaign, soonestToExpire, won: false);

        var status = await Client.GetCampaignAsync(campaign);
        Assert.Equal((10, 10, 210), (first.Accepted, again.Rejected.Count, status.Outcomes));
    }

    [Fact]
    public async Task A_win_that_overrides_a_loss_costs_the_bid_that_the_loss_said_was_placed()
    {
        var ticket = (await Client.BidAsync(campaign, new(10))).Ticket!;

        await Client.ReportAsync(campaign, new(ticket, Won: false) { Bid = 0.75 });
        await Client.ReportAsync(campaign, new(ticket, Won: true));

        Assert.Equal(0.75, (await Client.GetCampaignAsync(campaign)).Spend);
    }

    private async Task<IReadOnlyList<string>> WarningsAsync() => (await Client.GetCampaignAsync(campaign)).Warnings;
}

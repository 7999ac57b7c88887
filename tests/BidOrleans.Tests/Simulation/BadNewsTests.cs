using BidOrleans.Messages;
using BidOrleans.Simulator.Host;

namespace BidOrleans.Tests.Simulation;

/// <summary>Input that is wrong, and people who delete or restore at a bad moment.</summary>
public sealed class BadNewsTests
{
    private const string Id = "sale";

    [Theory]
    [InlineData(1e6)]
    [InlineData(100)]
    [InlineData(1e-3)]
    public void A_placed_price_in_another_unit_is_refused_and_warned_of_and_the_right_one_then_counts(double factor) =>
        Simulated.Run(async cluster =>
        {
            var client = cluster.Client;
            await client.PutCampaignAsync(
                Id,
                new()
                {
                    Cpm = false,
                    Budget = new() { Total = 100 },
                }
            );
            var ticket = (await client.BidAsync(Id, new(4) { Floor = 1 })).Ticket!;

            var wrong = await client.ReportAsync(Id, new(ticket, Won: true) { Bid = 3.1 * factor });
            var right = await client.ReportAsync(Id, new(ticket, Won: true) { Bid = 3.1 });
            await cluster.WaitAsync(1);

            var status = await client.GetCampaignAsync(Id);
            Assert.Equal([new(0, "implausible-price")], wrong.Rejected);
            Assert.Equal((1, 3.1), (right.Accepted, status.Spend));
            Assert.Equal(["implausible-price"], status.WarningCodes);
        });

    [Fact]
    public void With_one_id_for_every_auction_a_holdout_still_gets_its_share_and_the_campaign_warns() =>
        Simulated.Run(async cluster =>
        {
            var client = cluster.Client;
            await client.PutCampaignAsync(
                Id,
                new()
                {
                    Holdout = new() { Share = 0.1, Factor = 0.5 },
                }
            );

            var bids = await client.BidManyAsync(
                Id,
                [.. Enumerable.Repeat(new BidRequest(4) { AuctionId = "same" }, 4000)]
            );
            await cluster.WaitAsync(1);

            Assert.InRange(bids.Count(bid => bid.Arm == "holdout"), 320, 480);
            Assert.Single(bids.Take(20).DistinctBy(bid => (bid.Arm, bid.Bid)));
            Assert.Contains("repeated-auction-id", (await client.GetCampaignAsync(Id)).WarningCodes);
        });

    [Fact]
    public void A_campaign_that_is_spending_for_value_does_not_hold_down_one_that_can_pay_more() =>
        Simulated.Run(async cluster =>
        {
            var client = cluster.Client;
            await client.PutCampaignAsync("rich");
            await client.PutCampaignAsync(
                "eager",
                new()
                {
                    Cpm = false,
                    Budget = new() { Daily = 1e9, Objective = "value" },
                }
            );
            await cluster.WinOnceAsync("eager");
            for (var i = 0; i < 100; i++)
            {
                await client.BidAsync("eager", new(1));
                await cluster.WaitAsync(150);
            }

            Assert.InRange((await client.GetCampaignAsync("eager")).Budget!.Multiplier, 0, 0.05);
            var auction = new BidRequest(10) { AuctionId = "a", Floor = 0.5 };
            var alone = await client.BidAsync("rich", auction);
            BidMessage[] both =
            [
                OnOneImpression(client, "rich", auction),
                OnOneImpression(client, "eager", auction with { Value = 1 }),
            ];

            var replies = await client.Bids.BidEachAsync(both, client.BidDeadline);

            Assert.InRange(alone.Bid!.Value, 1, 10);
            Assert.Equal(alone.Bid, replies[0]!.Bid);
        });

    [Fact]
    public void A_campaign_that_is_deleted_with_a_cap_bars_its_bids_for_its_window_or_until_it_is_created_again() =>
        Simulated.Run(async cluster =>
        {
            var client = cluster.Client;
            async Task<bool> IsBarredAsync(string id)
            {
                var replies = await client.Bids.BidEachAsync(
                    [OnOneImpression(client, id, new(20))],
                    client.BidDeadline
                );
                return replies[0] is { Reason: "unknown-campaign", Terms.HasBudget: true };
            }

            foreach (var (id, maxBid) in ((string, double?)[])[("capped", 3), ("again", 3), ("free", null)])
            {
                await client.PutCampaignAsync(id, new() { MaxBid = maxBid, FeedbackWindowSeconds = 600 });
                await client.DeleteCampaignAsync(id);
            }

            await cluster.RestartSiloAsync(cluster.Members[0]);
            Assert.Equal((true, false), (await IsBarredAsync("capped"), await IsBarredAsync("free")));
            Assert.Empty((await client.ListCampaignsAsync()).Campaigns);
            Assert.True(await client.PutCampaignAsync("again"));
            Assert.NotNull((await client.BidAsync("again", new(20))).Bid);

            await cluster.WaitAsync(650);
            Assert.False(await IsBarredAsync("capped"));
            Assert.Null(cluster.Store.ReadState("capped").State);
        });

    [Fact]
    public void A_campaign_whose_zone_its_silo_lacks_says_so_and_one_that_cannot_be_read_breaks_no_list() =>
        Simulated.Run(async cluster =>
        {
            foreach (var id in (string[])["fine", "newer", "zoned"])
            {
                await cluster.Client.PutCampaignAsync(
                    id,
                    new()
                    {
                        Cpm = false,
                        Budget = new() { Daily = 5 },
                    }
                );
            }

            await cluster.RestartSiloAsync(cluster.Members[0]);
            Rewrite(cluster, "newer", state => state with { Format = 99 });
            Rewrite(cluster, "zoned", state => state with { Settings = new()
                    {
                        Cpm = false,
                        Budget = new() { Daily = 5, TimeZone = "Mars/Olympus" },
                    } });

            var page = await cluster.Client.ListCampaignsAsync();

            Assert.Equal(
                [null, "unreadable", "unknown-time-zone"],
                page.Campaigns.Select(status => status.WarningCodes.SingleOrDefault())
            );
            Assert.Contains("newer release", page.Campaigns[1].Warnings[0], StringComparison.Ordinal);
        });

    [Fact]
    public void A_zone_is_kept_as_it_spells_itself_whether_or_not_it_was_used_before() =>
        Assert.Equal("America/Port_of_Spain", new Budget { TimeZone = "america/port_of_spain" }.TimeZone);

    [Theory]
    [InlineData(30_290.4, "30,290")]
    [InlineData(3.14159, "3.142")]
    [InlineData(0.00001234, "0.00001234")]
    [InlineData(0, "0")]
    public void An_amount_in_a_message_has_no_exponent(double amount, string text) =>
        Assert.Equal(text, Amounts.Plain(amount));

    private static BidMessage OnOneImpression(BidOrleansClient client, string campaign, BidRequest auction) =>
        client.MessageOf(campaign, auction) with
        {
            Offer = new() { Impression = 1 },
        };

    private static void Rewrite(SimulatedCluster cluster, string id, Func<CampaignState, CampaignState> change)
    {
        var stored = cluster.Store.ReadState(id);
        cluster.Store.WriteState(id, stored with { State = change(stored.State!) });
    }
}

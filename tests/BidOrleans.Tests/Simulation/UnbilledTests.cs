using System.Text.Json;
using BidOrleans.Accounting;
using BidOrleans.Journal;
using BidOrleans.Messages;
using BidOrleans.Simulator.Host;

namespace BidOrleans.Tests.Simulation;

/// <summary>Wins whose bills are wired, and come or do not.</summary>
public sealed class UnbilledTests
{
    private const string Id = "sale";
    private const int Rounds = 20;

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Wins_stay_charged_on_an_exchange_that_sends_no_bills_or_a_stray_one(int bills) =>
        Simulated.Run(async cluster =>
        {
            var (status, won) = await TradeAsync(cluster, isBilled: (round, i) => round == 5 && i < bills);

            Assert.Equal(won, status.Spend, 1e-9);
        });

    [Fact]
    public void When_bills_stop_coming_their_cost_is_unconfirmed() =>
        Simulated.Run(async cluster =>
        {
            var (status, won) = await TradeAsync(cluster, isBilled: (round, _) => round < Rounds / 2);

            Assert.Equal(["wins-missing"], status.WarningCodes);
            Assert.InRange((status.Spend + status.Budget!.Unconfirmed) / won, 0.97, 1.05);
        });

    [Fact]
    public void A_campaign_warns_where_many_wins_are_never_billed() =>
        Simulated.Run(async cluster =>
        {
            var (status, _) = await TradeAsync(cluster, isBilled: (_, i) => i % 5 < 3);

            Assert.Equal(["unbilled-wins"], status.WarningCodes);
            Assert.Equal(Rounds * 12, status.Wins);
        });

    [Fact]
    public void A_silent_bid_holds_its_price_until_its_impression_expires_and_fits_do_not_wait_for_that() =>
        Simulated.Run(async cluster =>
        {
            await cluster.Client.PutCampaignAsync(
                Id,
                new()
                {
                    LossAfterSeconds = 2,
                    Cpm = true,
                    Budget = new() { Total = 1000 },
                }
            );
            var offer = new OfferTerms { Expiry = 100, Route = NoticeRoute.Render };
            await cluster.WinOnceAsync(Id, offer);
            var bids = await BidAsync(cluster, count: 40, offer);

            await cluster.WaitAsync(95);
            var before = await cluster.Client.GetCampaignAsync(Id);
            await cluster.WaitAsync(30);

            Assert.Equal(bids.Sum(bid => bid.Bid!.Value), before.Budget!.Reserved, 1e-9);
            Assert.Equal(41, before.FittedOutcomes);
            Assert.Equal(0, (await cluster.Client.GetCampaignAsync(Id)).Budget!.Reserved);
        });

    [Fact]
    public void Reading_shows_overdue_wins_as_released_and_changes_nothing() =>
        Simulated.Run(async cluster =>
        {
            var client = cluster.Client;
            await client.PutCampaignAsync(
                Id,
                new()
                {
                    Cpm = true,
                    Budget = new() { Daily = 1e6 },
                    Holdout = new() { Share = 0.5, Factor = 0.8 },
                }
            );
            var bids = await BidAsync(cluster, count: 20, new() { Rules = NoticeRules.BillFollows, Expiry = 3000 });
            var wins = Array.ConvertAll(bids, bid => new OutcomeMessage(bid.Ticket!, OutcomeKind.Win, double.NaN));
            await client.Outcomes.ReportAsync(
                Id,
                Array.ConvertAll(wins, win => win with { Claim = WinClaim.FirstAuction }),
                default
            );
            await client.Outcomes.ReportAsync(Id, wins[..15], default);

            // By then no silo polls the campaign, so nothing has closed its bills.
            await cluster.WaitAsync(7200);
            var campaign = cluster.Members[0].Campaigns.Single().Campaign;
            byte[] Stored() =>
                [
                    .. Codec.Encode(campaign.Ledger!.ToCheckpoint()),
                    .. JsonSerializer.SerializeToUtf8Bytes(cluster.Store.ReadState(Id)),
                ];
            var before = Stored();

            var status = await client.GetCampaignAsync(Id);
            var day = Assert.Single((await client.ListDaysAsync(Id)).Days);
            await client.Cluster.Campaign(Id).HistoryAsync();

            Assert.Equal(before, Stored());
            Assert.Equal(20, campaign.Ledger!.Last.Totals.Purchases.Wins);
            Assert.Equal(
                (15, 15, 15),
                (status.Wins, day.Wins, status.Holdout!.Shaded.Wins + status.Holdout.Holdout.Wins)
            );
            Assert.Equal((status.Spend, status.Spend), (day.Spend, status.Budget!.Spent));

            // A credit is held to the spend that was shown, and not to the one with the overdue wins.
            var credit = new Adjustment("too-much", -1.1 * status.Spend)
            {
                Time = DateTimeOffset.FromUnixTimeMilliseconds(campaign.Ledger.Last.WrittenAt),
            };
            await Assert.ThrowsAsync<BidOrleansException>(() =>
                client.Cluster.Campaign(Id).AdjustAsync(credit, key: null)
            );
        });

    private static Task<BidResult[]> BidAsync(SimulatedCluster cluster, int count, OfferTerms offer) =>
        cluster.Client.Bids.BidManyAsync(
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(_ => cluster.Client.MessageOf(Id, new(4) { Floor = 1 }) with { Offer = offer }),
            ],
            TimeSpan.FromSeconds(1),
            CancellationToken.None
        );

    /// <summary>
    /// Each round has twenty wins. Returns the status once every bill is overdue, and what all the wins would cost.
    /// </summary>
    private static async Task<(CampaignStatus Status, double Won)> TradeAsync(
        SimulatedCluster cluster,
        Func<int, int, bool> isBilled
    )
    {
        var client = cluster.Client;
        await client.PutCampaignAsync(
            Id,
            new()
            {
                Cpm = true,
                Budget = new() { Total = 1e6 },
            }
        );
        var won = 0.0;
        for (var round = 0; round < Rounds; round++)
        {
            var bids = await BidAsync(cluster, count: 20, new() { Rules = NoticeRules.BillFollows, Expiry = 5 });
            var wins = Array.ConvertAll(bids, bid => new OutcomeMessage(bid.Ticket!, OutcomeKind.Win, double.NaN));
            await client.Outcomes.ReportAsync(
                Id,
                Array.ConvertAll(wins, win => win with { Claim = WinClaim.FirstAuction }),
                CancellationToken.None
            );
            await client.Outcomes.ReportAsync(
                Id,
                [.. wins.Where((_, i) => isBilled(round, i))],
                CancellationToken.None
            );
            won += bids.Sum(bid => bid.Bid!.Value);
            await cluster.WaitAsync(2);
        }

        await cluster.WaitAsync(30);
        return (await client.GetCampaignAsync(Id), won);
    }
}

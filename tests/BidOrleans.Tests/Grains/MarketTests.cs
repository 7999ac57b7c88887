using BidOrleans.Storage;

namespace BidOrleans.Tests.Grains;

public sealed class MarketTests(TestServer server) : IClassFixture<TestServer>
{
    private static readonly BidRequest Probe = new(0.7) { AuctionId = "probe" };

    private readonly CampaignSettings member = new() { Market = $"m{Guid.NewGuid():N}" };

    private BidOrleansClient Client => server.Client;

    [Fact]
    public async Task A_campaign_that_joins_a_learned_market_earns_a_veterans_share_from_its_first_bid()
    {
        var auctions = Auctions.Of("display", 12_000);
        var veteran = await Client.NewCampaignAsync(member);
        var loner = await Client.NewCampaignAsync();
        foreach (var rows in auctions.Rows[..10_000].Chunk(1000))
        {
            await Client.ReportManyAsync(
                veteran,
                await Client.OutcomesOfAsync(veteran, auctions with { Rows = [.. rows] })
            );
            await Client.CatchUpAsync(veteran);
        }

        var newcomer = await Client.NewCampaignAsync(member with { Seed = 1 });

        async Task<double> SurplusAsync(string campaign)
        {
            var rows = auctions.Rows[10_000..];
            var bids = await Client.BidManyAsync(
                campaign,
                rows.ConvertAll(row => BidRequest.Of(row.ToAuction(auctions.Columns)))
            );
            return bids.Zip(rows, (bid, row) => bid.Bid is { } price ? (row.Value - price) * row.Law!.Cdf(price) : 0)
                .Sum();
        }

        var veterans = await SurplusAsync(veteran);
        Assert.InRange(await SurplusAsync(newcomer) / veterans, 0.99, 1.01);
        Assert.InRange(await SurplusAsync(loner) / veterans, 0, 0.9);
    }

    [Fact]
    public async Task Members_that_are_each_too_small_for_a_fit_add_up_to_one_and_keep_their_own_counts()
    {
        var campaigns = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Client.NewCampaignAsync(member)));
        var spend = new List<double>();
        foreach (var campaign in campaigns)
        {
            var bids = await Client.BidSameAsync(campaign, 10, value: 1 + spend.Count);
            await Client.ReportManyAsync(campaign, [.. bids.Select((bid, i) => new Outcome(bid.Ticket!, Won: i < 3))]);
            await Client.CatchUpAsync(campaign);
            spend.Add(bids.Take(3).Sum(bid => bid.Bid!.Value));
        }

        foreach (var (campaign, spent) in campaigns.Zip(spend))
        {
            var status = await Client.GetCampaignAsync(campaign);
            Assert.Equal(
                (1, 10, 3, true),
                (status.ModelVersion, status.Outcomes, status.Wins, status.NextFitAt > status.Outcomes)
            );
            Assert.Equal(spent, status.Spend, 1e-9);
        }

        Assert.All((await Client.ListCampaignsAsync()).Campaigns, listed => Assert.StartsWith("c", listed.Id));
    }

    [Theory]
    [InlineData("EUR", "auto", "currency")]
    [InlineData("USD", "log-concave", "policy")]
    public async Task A_market_has_one_currency_and_policy(string currency, string policy, string field)
    {
        await Client.NewCampaignAsync(member);

        (
            await server.Api.PutAsync("/v1/campaigns/other", member with { Currency = currency, Policy = policy })
        ).AssertProblem(409, field);

        (await server.Api.GetAsync("/v1/campaigns/other")).AssertProblem(404);
    }

    [Fact]
    public async Task A_veteran_brings_its_model_to_a_new_market_and_leaves_with_a_copy_and_its_version_never_falls()
    {
        var veteran = await Client.NewCampaignAsync();
        await Client.TeachAsync(veteran, 200);
        var alone = await BidAsync(veteran, (await Client.TeachAsync(veteran, 200)).ModelVersion);

        await Client.PutCampaignAsync(veteran, member);
        var newcomer = await Client.NewCampaignAsync(member);
        var joined = await BidAsync(veteran);
        await Client.TeachAsync(newcomer, 50);
        var taught = await BidAsync(veteran, 3);
        await Client.PutCampaignAsync(veteran);
        var left = await BidAsync(veteran);

        Assert.Equal((alone.Bid, taught.Bid), (joined.Bid, left.Bid));
        Assert.Equal((2, 2, 4), (alone.ModelVersion, joined.ModelVersion, left.ModelVersion));
        Assert.NotEqual(alone.WinProbability, taught.WinProbability);
        Assert.Equal(
            (5, 2),
            (
                (await Client.TeachAsync(veteran, 50)).ModelVersion,
                (await Client.GetCampaignAsync(newcomer)).ModelVersion
            )
        );
    }

    [Fact]
    public async Task A_market_outlives_a_member_and_is_deleted_with_its_last()
    {
        var first = await Client.NewCampaignAsync(member);
        var second = await Client.NewCampaignAsync(member);
        await Client.TeachAsync(first, 100);

        await Client.DeleteCampaignAsync(first);
        Assert.Equal(1, (await BidAsync(second)).ModelVersion);
        await Client.DeleteCampaignAsync(second);

        Assert.DoesNotContain(await BidOrleans.Storage.StoreListing.ListAllAsync(server.Store, ""), name =>
            name.Contains(member.Market!)
        );
        Assert.Equal(0, (await BidAsync(await Client.NewCampaignAsync(member with { Currency = "EUR" }))).ModelVersion);
    }

    [Fact]
    public async Task An_export_of_a_member_holds_the_markets_model_and_no_other_members_outcomes()
    {
        var teacher = await Client.NewCampaignAsync(member);
        var exported = await Client.NewCampaignAsync(member);
        await Client.TeachAsync(exported, 3);
        var bid = await BidAsync(exported, (await Client.TeachAsync(teacher, 100)).ModelVersion);
        var export = (await server.Api.GetAsync($"/v1/campaigns/{exported}/export")).Text;
        await using var elsewhere = await TestServer.StartAsync();

        var restored = (await elsewhere.Api.PostAsync("/v1/campaigns/copy/restore", export)).As<CampaignStatus>();

        Assert.Equal(3, export.Split("\"bidId\"").Length - 1);
        Assert.Equal((3, member.Market), (restored.Outcomes, restored.Settings.Market));
        Assert.Equal(bid.Bid, (await elsewhere.Client.BidAsync("copy", Probe)).Bid);
        Assert.Single(await elsewhere.Store.ListAllAsync(StoreLayout.Members(member.Market!)));
    }

    [Fact]
    public async Task Members_share_one_read_of_a_resting_markets_log_and_still_see_its_next_model()
    {
        await using var silo = await TestSilo.StartAsync();
        var members = await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => silo.Client.NewCampaignAsync(member)));
        await silo.Client.TeachAsync(members[0], 100);
        await silo.RestartAsync();

        var resting = await Task.WhenAll(members.Select(campaign => silo.Client.GetCampaignAsync(campaign)));
        await silo.Client.ListCampaignsAsync();

        Assert.Single(silo.Store.LastBatchReads, folder => folder.Contains(member.Market!));
        Assert.All(resting, status => Assert.Equal(1, status.ModelVersion));
        Assert.Equal(2, (await silo.Client.TeachAsync(members[1], 100)).ModelVersion);
    }

    [Fact]
    public async Task In_a_grown_market_a_few_outcomes_wait_for_their_hand_over()
    {
        await using var silo = await TestSilo.StartAsync();
        await silo.Client.TeachAsync(await silo.Client.NewCampaignAsync(member), 5000);
        var small = await silo.Client.NewCampaignAsync(member);
        await silo.Client.TeachAsync(small, 3);

        silo.Clock.Ahead += TimeSpan.FromSeconds(10);
        var waiting = await silo.Client.TeachAsync(small, 3);
        silo.Clock.Ahead += TimeSpan.FromSeconds(100);

        Assert.Equal((3, 6), (waiting.FittedOutcomes, (await silo.Client.CatchUpAsync(small)).FittedOutcomes));
    }

    private Task<BidResult> BidAsync(string campaign, long version = 0) =>
        Client.BidAsync(campaign, Probe with { MinModelVersion = version });
}

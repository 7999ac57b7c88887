using BidOrleans.Tests.Exchanges;

namespace BidOrleans.Tests.Gateway;

/// <summary>
/// A campaign that is wired wrongly says so within a few hundred bids, and a healthy one says nothing.
/// </summary>
public class WiringTests(TestServer server) : IClassFixture<TestServer>
{
    private BidOrleansClient Client => server.Client;

    [Theory]
    [InlineData(null, "no-wins", "win notices")]
    [InlineData(0.05, "no-outcomes", "PublicUrl")]
    public async Task No_win_ever_arrives(double? lossAfter, string code, string advice)
    {
        var campaign = await Client.NewCampaignAsync(new() { LossAfterSeconds = lossAfter });
        var bids = await Client.BidSameAsync(campaign, 1100);
        await Client.ReportAllAsync(campaign, lossAfter is null ? bids.Skip(1) : [], won: false);

        await WarnedAsync(campaign, code, advice);
        await Client.ReportAllAsync(campaign, bids.Take(1), won: true);
        Assert.Empty((await Client.GetCampaignAsync(campaign)).Warnings);
    }

    [Fact]
    public async Task Losses_that_come_before_the_wins_are_due_are_no_fault()
    {
        var campaign = await Client.NewCampaignAsync(new() { LossAfterSeconds = 600 });
        var bids = await Client.BidSameAsync(campaign, 450);
        await Client.ReportAllAsync(campaign, bids.Skip(10), won: false);

        Assert.Empty((await Client.CountedAsync(campaign, 450)).Warnings);
    }

    [Fact]
    public async Task A_member_misnames_a_feature_of_its_market_and_is_not_told_another_members_names()
    {
        var member = new CampaignSettings { Market = "misnamed" };
        var veteran = await Client.NewCampaignAsync(member);
        var newcomer = await Client.NewCampaignAsync(member);
        Task<IReadOnlyList<BidResult>> BidAsync(string campaign, string feature) =>
            Client.BidManyAsync(
                campaign,
                [.. Enumerable.Repeat(new BidRequest(2) { Features = { { feature, "a" } } }, 200)]
            );
        var bids = await BidAsync(veteran, "secret");
        await Client.ReportManyAsync(veteran, [.. bids.Select((bid, i) => new Outcome(bid.Ticket!, Won: i % 2 == 0))]);
        await Client.CatchUpAsync(veteran);

        await BidAsync(newcomer, "domain");

        await WarnedAsync(newcomer, "feature-mismatch", "the category 'domain' instead");
        Assert.DoesNotContain("secret", (await server.Api.GetAsync($"/v1/campaigns/{newcomer}")).Text);
    }

    [Fact]
    public async Task No_outcome_arrives_and_that_shows_in_the_list_and_a_metric_unasked()
    {
        await using var alone = await TestServer.StartAsync();
        var client = alone.Client;
        var campaign = await client.NewCampaignAsync();
        var bids = await client.BidSameAsync(campaign, 1100);
        await client.CountedAsync(campaign, 1100);
        Assert.Empty((await client.GetCampaignAsync(campaign)).Warnings);
        alone.Clock.Ahead += TimeSpan.FromMinutes(11);
        await client.BidAsync(campaign, new(1));

        await Wait.ForAsync(
            () => alone.Api.MetricAsync("bidorleans_campaign_warnings", "no-outcomes"),
            count => count == 1,
            seconds: 30
        );
        Assert.Equal(["no-outcomes"], Assert.Single((await client.ListCampaignsAsync()).Campaigns).WarningCodes);
        await client.ReportAllAsync(campaign, bids.Take(1), won: true);
        Assert.Empty((await client.GetCampaignAsync(campaign)).Warnings);
        Assert.Equal(0, await alone.Api.MetricAsync("bidorleans_campaign_warnings", "no-outcomes"));
    }

    [Fact]
    public async Task Price_macros_come_unreplaced()
    {
        var campaign = await Client.NewCampaignAsync();
        for (var i = 0; i < 30; i++)
        {
            await server.Api.GetAsync(
                (string)Shading.BidOf(await new Shading(campaign).SendAsync(server.Api))[i % 2 == 0 ? "nurl" : "lurl"]!
            );
        }

        await WarnedAsync(campaign, "unreplaced-macros", "profile");
    }

    [Theory]
    [InlineData("'at':1,", ",'video':{'mincpmpersec':1}", "impid, dealid and dur")]
    [InlineData("'at':1,", ",'bidfloor':1,'bidfloorcur':'GBP'", "OpenRtb:Rates")]
    public async Task Many_bids_are_dropped_but_an_auction_that_says_it_is_second_price_is_no_fault(
        string request,
        string impression,
        string mend
    )
    {
        var faulty = await Client.NewCampaignAsync();
        var healthy = await Client.NewCampaignAsync();
        for (var i = 0; i < 30; i++)
        {
            await new Shading(healthy) { Request = "'at':2," }.SendAsync(server.Api);
            await new Shading(faulty) { Request = request, Impression = impression }.SendAsync(server.Api);
        }

        await WarnedAsync(faulty, "unshaded-bids", mend);
        Assert.Empty((await Client.GetCampaignAsync(healthy)).Warnings);
    }

    [Theory]
    [InlineData("site", 7, "the number 'site'")]
    [InlineData("Site", "a", "the category 'Site'")]
    public async Task Live_features_differ_from_those_that_were_imported(string name, object value, string instead)
    {
        var campaign = await Client.NewCampaignAsync();
        var rows = Enumerable
            .Range(0, 600)
            .Select(i => new
            {
                value = 2,
                bid = 1,
                won = i % 2 == 0,
                features = new { site = $"s{i % 2}", noise = $"n{i % 7}" },
            });
        await server.Api.PostAsync($"/v1/campaigns/{campaign}/import", new { importId = "a", rows });
        var learned = await Client.CatchUpAsync(campaign);

        var auction = new { value = 2, features = new Dictionary<string, object> { [name] = value, ["noise"] = "n1" } };
        await server.Api.PostAsync($"/v1/campaigns/{campaign}/bids/batch", Enumerable.Repeat(auction, 150));

        Assert.Equal(
            [("site", true), ("noise", false)],
            learned.Features.Select(feature => (feature.Name, feature.Importance > 0.2))
        );
        await WarnedAsync(campaign, "feature-mismatch", $"the category 'site'. They have {instead} instead");
    }

    [Fact]
    public async Task Cpm_and_plain_prices_are_mixed()
    {
        var campaign = await Client.NewCampaignAsync();
        await server.Api.PostAsync(
            $"/v1/campaigns/{campaign}/import",
            new
            {
                importId = "a",
                rows = new[]
                {
                    new
                    {
                        value = 2,
                        bid = 1,
                        won = true,
                    },
                },
            }
        );
        await new Shading(campaign).SendAsync(server.Api);

        await WarnedAsync(campaign, "mixed-units", "--cpm");
    }

    private async Task WarnedAsync(string campaign, string code, string mend)
    {
        var status = await Wait.ForAsync(
            () => Client.GetCampaignAsync(campaign),
            // A feature's name can reach the campaign a moment after the warning about it.
            seen =>
                seen.WarningCodes.Contains(code)
                && seen.Warnings.Any(warning => warning.Contains(mend, StringComparison.Ordinal)),
            seconds: 30
        );
        // These requests all have one id.
        var warnings = status.Warnings.Where((_, i) => status.WarningCodes[i] != "repeated-auction-id");
        Assert.Contains(mend, Assert.Single(warnings));
    }
}

using static BidOrleans.Tests.Exchanges.Shading;

namespace BidOrleans.Tests.Exchanges;

/// <summary>
/// With nothing set, no bid goes out that cannot be counted, and the exchange is told no more than it needs.
/// </summary>
public sealed class UncountedBidTests(TestServer server) : IClassFixture<TestServer>
{
    private Api Api => server.Api;

    [Theory]
    [InlineData("spring-sael", "'at':1,", "")]
    [InlineData("", "'at':1,", "")]
    [InlineData("not an id", "'at':2,", "")]
    [InlineData("deleted", "", "")]
    [InlineData("owed", "'at':1,", ",'dealid':'d'")]
    public async Task A_bid_for_no_campaign_is_dropped_in_any_auction_and_listed_by_the_id_that_it_gave(
        string id,
        string request,
        string bid
    )
    {
        await server.Client.PutCampaignAsync("deleted");
        await server.Client.DeleteCampaignAsync("deleted");
        var shading = new Shading(id)
        {
            Request = request,
            Impression = ",'pmp':{'deals':[{'id':'d','guar':1}]}",
            Bid = bid,
        };

        var answer = await shading.SendAsync(Api);

        Assert.Equal((204, "unknown-campaign"), (answer.Status, DroppedFor(answer)));
        await Wait.ForAsync(
            () => server.Client.ListCampaignsAsync(),
            page => page.Dropped.Any(drop => (drop.Campaign, drop.Bids) == (id, 1))
        );
    }

    [Fact]
    public void The_list_of_dropped_bids_is_bounded_counts_them_all_and_forgets_after_an_hour() =>
        Simulated.Run(async cluster =>
        {
            await cluster.Client.BidTogetherAsync([
                .. Enumerable.Range(0, 500).Select(i => new CampaignRequest($"typo-{i}", new(1))),
            ]);
            await cluster.WaitAsync(2);
            var dropped = (await cluster.Client.ListCampaignsAsync()).Dropped;
            await cluster.WaitAsync(3600);

            Assert.InRange(dropped.Count, 50, 101);
            Assert.Equal(500, dropped.Sum(drop => drop.Bids));
            Assert.Empty((await cluster.Client.ListCampaignsAsync()).Dropped);
        });

    [Fact]
    public async Task A_guaranteed_deal_with_nothing_to_gain_gets_its_bid_and_a_ticket()
    {
        var id = await server.Client.NewCampaignAsync();
        var deal = new Shading(id)
        {
            Impression = ",'pmp':{'deals':[{'id':'d','guar':1,'bidfloor':10}]}",
            Bid = ",'dealid':'d'",
        };

        await Api.GetAsync((string)BidOf(await deal.SendAsync(Api))["burl"]!);

        Assert.Equal(0.01, (await server.Client.GetCampaignAsync(id)).Spend);
    }

    [Fact]
    public async Task A_guaranteed_deal_at_a_fixed_price_above_the_value_is_reserved_and_charged_at_that_price()
    {
        var id = await server.Client.NewCampaignAsync(
            new()
            {
                Cpm = true,
                Budget = new() { Total = 0.04 },
            }
        );
        var deal = new Shading(id)
        {
            Impression = ",'pmp':{'deals':[{'id':'d','at':3,'guar':1,'bidfloor':25}]}",
            Bid = ",'dealid':'d'",
        };

        var (first, second) = (await deal.SendAsync(Api), await deal.SendAsync(Api));
        await Api.GetAsync($"/v1/notices/bill?ticket={TicketOf(first, "bill")}&price=25");

        Assert.Equal("budget-spent", DroppedFor(second));
        Assert.Equal(0.025, (await server.Client.GetCampaignAsync(id)).Spend, 1e-12);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task A_floor_in_a_currency_with_no_rate_drops_the_bid_in_any_auction(int type)
    {
        var deal = new Shading(await server.Client.NewCampaignAsync())
        {
            Impression = $",'pmp':{{'deals':[{{'id':'d','at':{type},'bidfloor':9,'bidfloorcur':'EUR'}}]}}",
            Bid = ",'dealid':'d'",
        };

        Assert.Equal("other-currency", DroppedFor(await deal.SendAsync(Api)));
    }

    [Theory]
    [InlineData("")]
    [InlineData("google")]
    public async Task What_the_buyer_tells_the_gateway_is_read_and_removed_in_any_capitals_and_refused_within_text(
        string exchange
    )
    {
        var id = await server.Client.NewCampaignAsync(new() { Holdout = new() { Share = 1 } });
        var shading = new Shading(id) { Exchange = exchange };

        var answer = await (shading with { Bid = ",'adm':'a','ext':{'BidOrleans':{'BaselineBid':3}}" }).SendAsync(Api);
        var inText = await (shading with { Bid = @",'ext':'{\'bidorleans\':{}}'" }).SendAsync(Api);

        Assert.Equal(3, PriceOf(answer));
        Assert.DoesNotContain("bidorleans", answer.Text, StringComparison.OrdinalIgnoreCase);
        inText.AssertProblem(400, "response.seatbid[0].bid[0].ext");
    }

    [Theory]
    [InlineData("Host: bids.internal")]
    [InlineData("X-Forwarded-For: 192.0.2.1")]
    [InlineData("Forwarded: host=bids.example")]
    public async Task With_no_public_url_a_bid_that_came_by_a_proxy_or_a_name_is_refused_unless_its_urls_are_its_own(
        string header
    )
    {
        const string Key = "bidder-0123456789abcdef";
        const string Own =
            ",'adm':'a','nurl':'https://b.example/${BIDORLEANS_TICKET}','lurl':'https://b.example/${BIDORLEANS_TICKET}'";
        await using var unset = await TestServer.StartAsync($"Keys:team:Key={Key}");
        await using var set = await TestServer.StartAsync($"Keys:team:Key={Key}", "PublicUrl=https://notices.example");
        await Task.WhenAll(unset.Client.PutCampaignAsync("c"), set.Client.PutCampaignAsync("c"));
        string[] headers = [header, $"Authorization: Bearer {Key}"];

        (await new Shading("c").SendAsync(unset.Api, headers)).AssertProblem(409, "PublicUrl");
        Assert.Equal(200, (await new Shading("c") { Bid = Own }.SendAsync(unset.Api, headers)).Status);
        Assert.StartsWith(
            "https://notices.example/v1/",
            (string?)BidOf(await new Shading("c").SendAsync(set.Api, headers))["nurl"],
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData("google")]
    [InlineData("applovin")]
    public async Task Nothing_that_the_buyer_or_the_gateway_knows_of_a_bid_reaches_the_exchange(string exchange)
    {
        const string Private = "'bidorleans':{'baselineBid':3,'features':{'segment':'secret'},'novel':'secret'}";
        var id = await server.Client.NewCampaignAsync(new() { Holdout = new() { Share = 0.5 } });
        var shading = new Shading(id)
        {
            Exchange = exchange,
            Response = $"'ext':{{{Private}}},",
            Seat = $"'ext':{{{Private}}},",
            Bid = $",'adm':'a','ext':{{'kept':1,{Private}}}",
            OtherBids = $",{{'impid':'1','price':1,'cid':'{id}','adm':'a',{Private}}}",
        };

        var answer = await shading.SendAsync(Api);

        Assert.DoesNotMatch("bidorleans|secret|baseline|\"arm\"|holdout|shaded", answer.Text);
        Assert.Equal(1, (int)BidOf(answer)["ext"]!["kept"]!);
        Assert.Matches("^bid;arm=(shaded|holdout), ", SummaryOf(answer));
    }

    [Fact]
    public async Task The_buyers_own_features_are_learned_beside_the_requests_and_are_checked_as_on_the_plain_routes()
    {
        var id = await server.Client.NewCampaignAsync();
        static string With(string features) => $",'adm':'a','ext':{{'bidorleans':{{'features':{features}}}}}";
        for (var i = 0; i < 40; i++)
        {
            var bid = BidOf(await new Shading(id) { Bid = With($"{{'pctr':0.{i + 1},'hour':7}}") }.SendAsync(Api));
            await Api.GetAsync((string)bid["nurl"]!);
        }

        var status = await Wait.ForAsync(
            () => server.Client.CatchUpAsync(id),
            seen => seen.Features.Any(feature => feature.Name == "pctr")
        );

        Assert.Equal(
            [("hour", "number"), ("pctr", "number")],
            status.Features.Select(feature => (feature.Name, feature.Kind)).Order()
        );
        (await new Shading(id) { Bid = With("{'pctr':[]}") }.SendAsync(Api)).AssertProblem(
            400,
            "response.seatbid[0].bid[0].ext.bidorleans.features.pctr"
        );
    }
}

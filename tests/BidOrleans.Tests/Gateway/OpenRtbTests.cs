using System.Text.Json.Nodes;
using BidOrleans.Gateway.OpenRtb;

namespace BidOrleans.Tests.Gateway;

public class OpenRtbTests(TestServer server) : IClassFixture<TestServer>, IAsyncLifetime
{
    private string campaign = "";

    private Api Api => server.Api;

    public async Task InitializeAsync() => campaign = await server.Client.NewCampaignAsync();

    public Task DisposeAsync() => Task.CompletedTask;

    [Fact]
    public async Task A_shaded_bid_gets_its_notices_and_keeps_every_other_field()
    {
        var sent = JsonNode.Parse(RichAuction(campaign))!["response"]!;

        var answer = await Api.PostAsync("/v1/openrtb/shade", RichAuction(campaign));

        var shaded = answer.Json;
        var bid = shaded["seatbid"]![0]!["bid"]![0]!.AsObject();
        var ours = bid["ext"]!["bidorleans"]!;
        Assert.InRange((double)bid["price"]!, 2, 8.99);
        Assert.Equal("ticket", Assert.Single(ours.AsObject()).Key);
        Assert.StartsWith($"{Api.Url}/v1/notices/loss?ticket=", (string?)bid["lurl"]);
        Assert.Contains("&minToWin=${AUCTION_MIN_TO_WIN}", answer.Text);
        Assert.Contains("12345678901234567890.10", answer.Text);
        bid["price"] = 9;
        bid["lurl"] = "";
        Assert.True(bid.Remove("burl"));
        bid["ext"]!.AsObject().Remove("bidorleans");
        Assert.True(JsonNode.DeepEquals(sent, shaded));
    }

    [Theory]
    [InlineData("", "", "", true)]
    [InlineData("'at':0,", "", "", true)]
    [InlineData("'at':'AUCTION_TYPE_UNKNOWN',", "", "", true)]
    [InlineData("'at':'SECOND_PRICE',", "", "", false)]
    [InlineData("'at':2,", "", "", false)]
    [InlineData("'at':501,", "", "", false)]
    [InlineData("'at':1,", "", "", true)]
    [InlineData("'at':1,", ",'pmp':{'deals':[{'id':'d','at':3}]}", ",'dealid':'d'", false)]
    [InlineData("'at':1,", ",'pmp':{'deals':[{'id':'d','at':2}]}", "", true)]
    [InlineData("'at':1,", ",'pmp':{'deals':[{'id':'d'}]}", ",'dealid':'d'", true)]
    [InlineData("'at':2,", ",'pmp':{'deals':[{'id':'d','at':1}]}", ",'dealid':'d'", true)]
    public async Task Only_first_price_bids_are_shaded_and_every_bid_is_counted(
        string request,
        string impression,
        string extra,
        bool shaded
    )
    {
        var answer = await ShadeAsync(request, impression, extra);
        var price = (double)BidOf(answer)["price"]!;
        await Api.GetAsync((string)BidOf(answer)["nurl"]!);

        Assert.Equal(shaded, price < 10);
        Assert.Equal(price / 1000, (await server.Client.GetCampaignAsync(campaign)).Spend, 1e-12);
    }

    // The value is 10, so a bid is left just when the floor that applies is under it.
    [Theory]
    [InlineData(",'bidfloor':10", "", false)]
    [InlineData(",'bidfloor':'9.99'", "", true)]
    [InlineData(",'bidfloor':50,'pmp':{'deals':[{'id':'d','bidfloor':1}]}", ",'dealid':'d'", true)]
    [InlineData(",'bidfloor':1,'pmp':{'deals':[{'id':'d','bidfloor':50}]}", ",'dealid':'d'", false)]
    [InlineData(",'bidfloor':50,'pmp':{'deals':[{'id':'d'}]}", ",'dealid':'d'", false)]
    [InlineData(",'bidfloor':50,'video':{'mincpmpersec':0.5}", ",'dur':15", true)]
    [InlineData(",'video':{'mincpmpersec':0.5}", ",'dur':30", false)]
    [InlineData(",'audio':{'mincpmpersec':0.5,'maxduration':30}", "", false)]
    [InlineData(",'video':{'durfloors':[{'maxdur':15,'bidfloor':5},{'mindur':16,'bidfloor':20}]}", ",'dur':15", true)]
    [InlineData(",'video':{'durfloors':[{'maxdur':15,'bidfloor':5},{'mindur':16,'bidfloor':20}]}", ",'dur':16", false)]
    [InlineData(",'banner':{},'video':{'mincpmpersec':5,'maxduration':30}", ",'mtype':1", true)]
    public async Task The_floor_is_the_deals_then_the_videos_then_the_impressions(
        string impression,
        string extra,
        bool left
    ) => Assert.Equal(left ? 200 : 204, (await ShadeAsync("'at':1,", impression, extra)).Status);

    [Theory]
    [InlineData(",'bidfloor':50,'bidfloorcur':'GBP'", "", "", null, "other-currency")]
    [InlineData(",'bidfloor':1,'bidfloorcur':'EUR'", "", "'cur':'EUR',", null, "other-currency")]
    [InlineData(
        ",'bidfloorcur':'EUR','pmp':{'deals':[{'id':'d','bidfloor':50}]}",
        ",'dealid':'d'",
        "'cur':'EUR',",
        "EUR",
        "other-currency"
    )]
    [InlineData("", ",'dealid':'gone'", "", null, "unknown-deal")]
    [InlineData(",'video':{'mincpmpersec':1}", "", "", null, "unknown-floor")]
    [InlineData("", "", "", "none", "unknown-campaign")]
    public async Task A_bid_that_cannot_be_counted_is_dropped_with_its_reason(
        string impression,
        string extra,
        string response,
        string? other,
        string reason
    )
    {
        campaign = other switch
        {
            null => campaign,
            "none" => "never-created",
            _ => await server.Client.NewCampaignAsync(new() { Currency = other }),
        };
        var before = await Api.MetricAsync("bids_total", reason);

        var answer = await ShadeAsync("'at':1,", impression, extra, response);

        Assert.Equal((204, reason), (answer.Status, Exchanges.Shading.DroppedFor(answer)));
        Assert.Equal(before + 1, await Api.MetricAsync("bids_total", reason));
        await Wait.ForAsync(
            () => server.Client.ListCampaignsAsync(),
            page => page.Dropped.Any(drop => (drop.Campaign, drop.Reason, drop.Bids) == (campaign, reason, 1))
        );
    }

    [Fact]
    public async Task Coded_letters_hide_no_placeholder_and_reach_the_exchange_as_plain_text()
    {
        const string Bid = """
            , "\u0061dm": "<a href=\"http:\/\/a.example\">\u0024{BIDORLEANS_TICKET}",
            "lurl": "http:\/\/a.example\/?p=\u0024{AUCTION_PRICE}", "crid": "q\"\n"
            """;
        var response = $$"""{"seatbid":[{"bid":[{"impid":"1","cid":"{{campaign}}","price":5 {{Bid}}}]},{"bid":[]}]}""";

        var answer = await Api.PostAsync(
            "/v1/openrtb/shade",
            $$"""{"request":{"at":1,"imp":[{"id":"1"}]},"response":{{response}}}"""
        );

        var bid = Assert.Single(answer["seatbid"].AsArray())!["bid"]![0]!;
        Assert.Matches("^<a href=\"http://a.example\">[-\\w]{100,}$", (string?)bid["adm"]);
        Assert.Contains("\"lurl\":\"http://a.example/?p=${AUCTION_PRICE}\"", answer.Text, StringComparison.Ordinal);
        Assert.Equal("q\"\n", (string?)bid["crid"]);
    }

    [Fact]
    public void Features_come_from_the_request_and_hold_nothing_of_the_user()
    {
        using var document = System.Text.Json.JsonDocument.Parse(RichAuction("c"));
        var body = new Element(document);
        var impression = body["request"]["imp"].Items().Last();
        var offer = new Offer(
            body["request"],
            impression,
            impression["pmp"]["deals"].Items().First(),
            body["response"]["seatbid"].Items().First()["bid"].Items().First()
        );
        FeatureSet expected = new()
        {
            { "channel", "app" },
            { "site", "com.example.game" },
            { "publisher", "pub-7" },
            { "placement", "top" },
            { "size", "640x360" },
            { "position", "3" },
            { "media", "video" },
            { "device", "4" },
            { "country", "FRA" },
            { "deal", "deal-1" },
            { "hour", "h21" },
        };

        Assert.Equal(expected.ToArray(), offer.Features(new(2026, 1, 1, 23, 0, 0, TimeSpan.FromHours(2))).ToArray());
    }

    [Theory]
    [InlineData("nurl", "", "0.01", 1, 1, 0, 0)]
    [InlineData("nurl", "", "99", 1, 1, 0, 1)]
    [InlineData("nurl", "", "", 1, 1, 0, 0)]
    [InlineData("nurl", "", "NaN", 1, 1, 0, 0)]
    [InlineData("nurl", "", "${AUCTION_MIN_TO_WIN}", 1, 1, 0, 0)]
    [InlineData("nurl", "", "AUDIT", 0, 0, 0, 0)]
    [InlineData("lurl", "0", "", 0, 0, 0, 0)]
    [InlineData("lurl", "102", "99", 1, 0, 0, 0)]
    [InlineData("lurl", "102", "0.01", 1, 0, 0, 1)]
    [InlineData("lurl", "100", "", 1, 0, 0, 0)]
    [InlineData("lurl", "101", "", 1, 0, 0, 0)]
    [InlineData("lurl", "${AUCTION_LOSS}", "", 1, 0, 0, 0)]
    [InlineData("lurl", "103", "99", 1, 0, 1, 0)]
    [InlineData("lurl", "2", "", 1, 0, 1, 0)]
    [InlineData("lurl", "104", "", 1, 0, 1, 0)]
    [InlineData("lurl", "1200", "", 1, 0, 1, 0)]
    [InlineData("lurl", "AUDIT", "", 0, 0, 0, 0)]
    public async Task A_notice_sent_twice_is_counted_once_as_its_macros_say(
        string field,
        string loss,
        string minToWin,
        int outcomes,
        int wins,
        int otherLosses,
        int dropped
    )
    {
        var url = ((string)BidOf(await ShadeAsync("'at':1,"))[field]!)
            .Replace("${AUCTION_LOSS}", loss)
            .Replace("${AUCTION_MIN_TO_WIN}", minToWin);

        Assert.Equal((204, 204), ((await Api.GetAsync(url)).Status, (await Api.PostAsync(url)).Status));

        var status = await server.Client.GetCampaignAsync(campaign);
        Assert.Equal(
            (outcomes, wins, otherLosses, dropped),
            (status.Outcomes, status.Wins, status.OtherLosses, status.DroppedPrices)
        );
    }

    [Fact]
    public async Task Losses_for_other_reasons_teach_nothing()
    {
        foreach (var bid in await server.Client.OutcomesOfAsync(campaign, 40))
            await Api.GetAsync($"/v1/notices/loss?ticket={bid.Ticket}&loss=200");

        var status = await server.Client.CatchUpAsync(campaign);

        Assert.Equal((40, 0), (status.Outcomes, status.ModelVersion));
        Assert.InRange(status.FittedOutcomes, 32, 40);
    }

    [Fact]
    public async Task Spend_is_a_thousandth_of_the_price_for_each_impression_and_a_test_auction_costs_nothing()
    {
        var real = BidOf(await ShadeAsync("'at':1,", ",'qty':{'multiplier':14}"));
        var test = BidOf(await ShadeAsync("'at':1,'test':1,"));

        Assert.Equal(
            (204, 204),
            ((await Api.GetAsync((string)real["nurl"]!)).Status, (await Api.GetAsync((string)test["nurl"]!)).Status)
        );

        var status = await server.Client.GetCampaignAsync(campaign);
        Assert.Equal(1, status.Outcomes);
        Assert.Equal((double)real["price"]! * 14 / 1000, status.Spend, 1e-12);
    }

    [Fact]
    public async Task A_bad_ticket_or_price_is_400()
    {
        (await Api.GetAsync("/v1/notices/win")).AssertProblem(400, "ticket");
        (
            await Api.GetAsync(((string)BidOf(await ShadeAsync("'at':1,"))["nurl"]!).Replace("ticket=", "ticket=B"))
        ).AssertProblem(400, "ticket");
        (await ShadeAsync("'at':1,", ",'bidfloor':-1")).AssertProblem(400, "request.imp[0].bidfloor");
        (
            await Api.PostAsync(
                "/v1/openrtb/shade",
                """{"request":{},"response":{"seatbid":[{"bid":[{"price":"NaN"}]}]}}"""
            )
        ).AssertProblem(400, "response.seatbid[0].bid[0].price");
    }

    [Fact]
    public async Task The_public_url_is_a_setting()
    {
        await using var proxied = await TestServer.StartAsync("PublicUrl=https://bids.example/shader/");

        var answer = await proxied.Api.PostAsync(
            "/v1/openrtb/shade",
            RichAuction(await proxied.Client.NewCampaignAsync())
        );

        Assert.StartsWith("https://bids.example/shader/v1/notices/loss?ticket=", (string?)BidOf(answer)["lurl"]);
    }

    internal static string RichAuction(string campaign) =>
        """
            {"request":{"id":"r1","at":2,"tmax":20000,"user":{"id":"u-1"},"device":{"ip":"192.0.2.1","ifa":"f","devicetype":4,"geo":{"lat":48.8,"lon":2.3,"country":"FRA"}},
            "app":{"bundle":"com.example.game","publisher":{"id":"pub-7"}},"imp":[{"id":"0","banner":{"format":[{"w":1,"h":1}]}},{"id":"1","tagid":"top","qty":{"multiplier":2},
            "video":{"w":640,"h":360,"pos":3,"durfloors":[{"mindur":1,"bidfloor":1}]},"pmp":{"deals":[{"id":"deal-1","at":1,"bidfloor":2}]}}]},
            "response":{"id":"r1","cur":"USD","future":[12345678901234567890.10],"seatbid":[{"seat":"s","bid":[{"id":"b","impid":"1","dealid":"deal-1","price":9,"cid":"CID","dur":15,
            "adm":"<VAST>\u00e9</VAST>","nurl":"https://bidder.example/won","lurl":"","ext":{"mine":{"a":null}}}]}]}}
            """.Replace("CID", campaign);

    private static JsonNode BidOf(Answer answer) => answer["seatbid"][0]!["bid"]![0]!;

    private Task<Answer> ShadeAsync(string request, string impression = "", string bid = "", string response = "") =>
        Api.PostAsync(
            "/v1/openrtb/shade",
            $$$"""
            {'request':{ {{{request}}} 'id':'r','imp':[{'id':'1'{{{impression}}} }]},'response':{ {{{response}}} 'seatbid':[{'bid':[{'impid':'1','adm':'<p>','price':10,'cid':'{{{campaign}}}'{{{bid}}} }]}]}}
            """.Replace('\'', '"')
        );
}

using static BidOrleans.Tests.Exchanges.Shading;

namespace BidOrleans.Tests.Exchanges;

/// <summary>Requests and notices as sellers and pages really send them. Each bid's value is 10.</summary>
public sealed class SellerHabitTests(TestServer server) : IClassFixture<TestServer>, IAsyncLifetime
{
    private const string Bill = "https://shader.example/v1/notices/bill?ticket=${BIDORLEANS_TICKET}";

    private static readonly string[] Formats = ["banner", "video", "audio", "native"];

    private Shading shading = new("");

    private Api Api => server.Api;

    public async Task InitializeAsync() => shading = new(await server.Client.NewCampaignAsync());

    public Task DisposeAsync() => Task.CompletedTask;

    [Theory]
    [InlineData("banner", ",'mtype':1")]
    [InlineData("video", ",'mtype':2")]
    [InlineData("audio", ",'mtype':'CREATIVE_MARKUP_AUDIO'")]
    [InlineData("native", ",'mtype':4")]
    [InlineData("banner", ",'adm':'<a/>','ext':{'prebid':{'type':'banner'}}")]
    [InlineData("video", ",'ext':{'prebid':{'type':'video'}}")]
    [InlineData("audio", ",'ext':{'prebid':{'type':'audio'}}")]
    [InlineData("native", ",'ext':{'prebid':{'type':'native'}}")]
    [InlineData("banner", ",'adm':' <div><VAST/></div>'")]
    [InlineData("video", ",'adm':'<VAST version=4/>'")]
    [InlineData("video", @",'adm':'\uFEFF<?xml version=1?>\n<!-- a > b -->\u003cVAST>'")]
    [InlineData("audio", ",'adm':'<DAAST/>'")]
    [InlineData("audio", ",'dur':15")]
    [InlineData("native", ",'adm':'{}'")]
    [InlineData("native", ",'adm':{'assets':[]}")]
    [InlineData("native", ",'adm_native':{}")]
    public async Task In_a_slot_of_several_formats_a_bid_is_held_to_the_floor_of_its_own(string format, string bid)
    {
        // VAST serves video and audio alike, so a slot here offers only one of them.
        var others = Formats.Where(other =>
            other != format && !(format is "video" or "audio" && other is "video" or "audio")
        );
        Task<Answer> ShadeAsync(double own, double ofOthers) =>
            (
                shading with
                {
                    Impression =
                        $",'bidfloor':1,'{format}':{{'ext':{{'bidfloor':{own}}}}}"
                        + string.Concat(others.Select(other => $",'{other}':{{'ext':{{'bidfloor':{ofOthers}}}}}")),
                    Bid = bid,
                }
            ).SendAsync(Api);

        Assert.InRange(PriceOf(await ShadeAsync(own: 9.9, ofOthers: 50))!.Value, 9.9, 10);
        Assert.Equal("value-not-above-floor", DroppedFor(await ShadeAsync(own: 11, ofOthers: 1)));
    }

    [Theory]
    [InlineData(
        ",'banner':{},'video':{'maxduration':30,'durfloors':[{'mindur':1,'bidfloor':11}]}",
        ",'adm':'<VAST/>'",
        false
    )]
    [InlineData(
        ",'banner':{},'video':{'maxduration':30,'durfloors':[{'mindur':1,'bidfloor':11}]}",
        ",'adm':'<p>'",
        true
    )]
    [InlineData(",'banner':{},'native':{'ext':{'bidfloor':11}}", "", false)]
    [InlineData(",'banner':{'ext':{'bidfloor':'n/a'}}", "", true)]
    [InlineData(",'video':{},'audio':{'ext':{'bidfloor':11}}", ",'adm':'<VAST/>'", false)]
    [InlineData(",'video':{'mincpmpersec':1,'ext':{'bidfloor':2}}", ",'dur':11", false)]
    [InlineData(",'video':{'mincpmpersec':1,'ext':{'bidfloor':11}}", ",'dur':2", false)]
    [InlineData(",'video':{'ext':{'bidfloor':11}},'pmp':{'deals':[{'id':'d','bidfloor':1}]}", ",'dealid':'d'", true)]
    [InlineData(",'video':{'ext':{'bidfloor':1,'bidfloorcur':'JPY'}}", "", false)]
    [InlineData(",'banner':{'format':[{'w':1,'h':1},{'w':1,'h':2,'ext':{'bidfloor':11}}]}", ",'w':1,'h':2", false)]
    [InlineData(",'banner':{'format':[{'w':1,'h':1},{'w':1,'h':2,'ext':{'bidfloor':11}}]}", ",'w':1,'h':1", true)]
    [InlineData(",'banner':{'format':[{'w':1,'h':1},{'w':1,'h':2,'ext':{'bidfloor':11}}]}", "", false)]
    [InlineData(
        ",'banner':{'ext':{'bidfloor':11},'format':[{'w':1,'h':1,'ext':{'bidfloor':1}}]}",
        ",'w':3,'h':3",
        false
    )]
    public async Task A_bid_must_clear_every_floor_that_could_be_its_own(string impression, string bid, bool goesOut) =>
        Assert.Equal(
            goesOut,
            PriceOf(await (shading with { Impression = impression, Bid = bid }).SendAsync(Api)) is not null
        );

    [Theory]
    [InlineData($",'adm':'<img src={Bill}>'")]
    [InlineData($",'adm':'<VAST><Impression><![CDATA[{Bill}]]></Impression></VAST>'")]
    [InlineData($",'adm':{{'native':{{'eventtrackers':[{{'url':'{Bill}'}}]}}}}")]
    [InlineData($",'adm_native':{{'imptrackers':['{Bill}']}}")]
    [InlineData($",'admNative':{{'imptrackers':['{Bill}']}}")]
    [InlineData($",'adm':'a','ext':{{'impression_tracking_url':['{Bill}']}}")]
    [InlineData(@",'adm':'{\'imptrackers\':[\'https:\\/\\/a\\/v1\\/notices\\/bill?ticket=${BIDORLEANS_TICKET}\']}'")]
    [InlineData(",'adm':'<img src=/v1/notices/bill?ticket=%24%7BBIDORLEANS_TICKET%7D>'")]
    public async Task The_placeholder_is_filled_in_every_kind_of_markup_and_its_tracker_counts_the_win(string markup)
    {
        var answer = await (
            shading with
            {
                Bid = $",'nurl':'https://b.example','burl':'https://b.example','lurl':'https://b.example'{markup}",
            }
        ).SendAsync(Api);

        await Api.GetAsync($"/v1/notices/bill?ticket={TicketOf(answer, "bill")}");

        Assert.DoesNotContain("BIDORLEANS", answer.Text, StringComparison.OrdinalIgnoreCase);
        Assert.Equal(
            PriceOf(answer)!.Value / 1000,
            (await server.Client.GetCampaignAsync(shading.Campaign)).Spend,
            1e-12
        );
    }

    [Theory]
    [InlineData("&amp;")]
    [InlineData("&amp;amp;")]
    [InlineData("&AMP%3B")]
    [InlineData("&%2338;")]
    [InlineData("%5Cu0026")]
    public async Task A_notice_whose_ampersands_are_escaped_is_read_as_if_they_were_not(string and)
    {
        async Task NotifyAsync(string kind, string query, string request = "'at':1,")
        {
            var bid = kind == "bill" ? "" : shading.Bid;
            var ticket = TicketOf(await (shading with { Request = request, Bid = bid }).SendAsync(Api), kind);
            Assert.Equal(
                204,
                (await Api.GetAsync($"/v1/notices/{kind}?ticket={ticket}{query.Replace("&", and)}")).Status
            );
        }

        await NotifyAsync("win", "&minToWin=1&price=AUDIT");
        await NotifyAsync("loss", "&loss=205&minToWin=9");
        await NotifyAsync("bill", "&minToWin=&price=3", "'at':2,");

        var status = await server.Client.GetCampaignAsync(shading.Campaign);
        Assert.Equal((2, 1, 1, 0.003), (status.Outcomes, status.OtherLosses, status.Wins, status.Spend));
    }

    [Fact]
    public async Task On_xandr_a_registered_creative_wins_by_our_nurl_and_stays_charged_with_no_bill()
    {
        await using var own = await TestServer.StartAsync();
        var xandr = new Shading(await own.Client.NewCampaignAsync()) { Exchange = "xandr" };
        var bill = 0.0;
        for (var i = 0; i < 20; i++)
        {
            var hasMarkup = i % 2 == 0;
            var bid = BidOf(await (hasMarkup ? xandr : xandr with { Bid = ",'adid':'123'" }).SendAsync(own.Api));
            await own.Api.GetAsync((string)bid["nurl"]!);
            if (hasMarkup)
                await own.Api.GetAsync((string)bid["burl"]!);
            bill += (double)bid["price"]! / 1000;
        }

        own.Clock.Ahead += TimeSpan.FromHours(2);

        Assert.Equal(bill, (await own.Client.GetCampaignAsync(xandr.Campaign)).Spend, 1e-12);
    }

    [Fact]
    public async Task Digital_turbine_is_asked_for_the_price_to_beat_in_a_win_notice_and_not_in_a_bill()
    {
        var bid = BidOf(await (shading with { Exchange = "digitalturbine" }).SendAsync(Api));

        Assert.Contains("${AUCTION_MIN_TO_WIN}", (string)bid["nurl"]!, StringComparison.Ordinal);
        Assert.DoesNotContain("MIN_TO_WIN", (string)bid["burl"]!, StringComparison.Ordinal);
    }

    [Fact]
    public async Task With_no_auction_type_a_bid_is_shaded_on_every_built_in_profile()
    {
        foreach (var pages in Simulator.Exchanges.ExchangePages.Real)
        {
            Assert.InRange(
                PriceOf(await (shading with { Request = "", Exchange = pages.Name }).SendAsync(Api))!.Value,
                0,
                9
            );
        }
    }
}

using static BidOrleans.Tests.Exchanges.Shading;

namespace BidOrleans.Tests.Exchanges;

/// <summary>No bid goes out dearer than was asked for, on any path.</summary>
public sealed class BidLimitTests(TestServer server) : IClassFixture<TestServer>
{
    private const string Guaranteed = ",'pmp':{'deals':[{'id':'d','guar':1,'bidfloor':10}]}";

    private static readonly Dictionary<string, Func<Shading, Shading>> UnshadedPaths = new()
    {
        ["unknown deal"] = shading => shading with { Bid = ",'dealid':'gone'" },
        ["unknown impression"] = shading => shading with { Impression = "},{'id':'1x'", Bid = ",'dealid':'gone'" },
        ["unknown floor"] = shading => shading with { Impression = ",'video':{'mincpmpersec':1}" },
        ["floor in another currency"] = shading => shading with { Impression = ",'bidfloor':1,'bidfloorcur':'GBP'" },
        ["second price"] = shading => shading with { Request = "'at':2," },
    };

    public static TheoryData<string> Paths => [.. UnshadedPaths.Keys];

    private Api Api => server.Api;

    [Theory, MemberData(nameof(Paths))]
    public async Task A_bid_that_the_operator_lets_pass_is_still_capped_and_paused(string path)
    {
        await using var passing = await TestServer.StartAsync("OpenRtb:Unshaded=pass");
        var campaign = await passing.Client.NewCampaignAsync(new() { MaxBid = 4 });
        var shading = UnshadedPaths[path](new(campaign));

        Assert.Equal(4, PriceOf(await shading.SendAsync(passing.Api)));
        await passing.Client.PauseCampaignAsync(campaign);
        Assert.Equal("paused", DroppedFor(await shading.SendAsync(passing.Api)));
    }

    [Fact]
    public async Task A_pause_outranks_another_currency_and_a_guarantee()
    {
        var campaign = await server.Client.NewCampaignAsync();
        await server.Client.PauseCampaignAsync(campaign);

        Assert.Null(PriceOf(await new Shading(campaign) { Response = "'cur':'EUR'," }.SendAsync(Api)));
        Assert.Null(
            PriceOf(await new Shading(campaign) { Impression = Guaranteed, Bid = ",'dealid':'d'" }.SendAsync(Api))
        );
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("log-concave")]
    public async Task A_cap_holds_in_the_warm_up_and_after_it_and_a_floor_above_it_gives_no_bid(string policy)
    {
        var campaign = await server.Client.NewCampaignAsync(
            new()
            {
                Policy = policy,
                MaxBid = 10,
                MinBid = 2,
                Horizon = 400,
            }
        );
        for (var round = 0; round < 4; round++)
        {
            var bids = await server.Client.BidSameAsync(campaign, 100, value: 1000);
            Assert.All(bids, bid => Assert.InRange(bid.Bid!.Value, 2, 10));
            await server.Client.ReportManyAsync(
                campaign,
                [.. bids.Select(bid => new Outcome(bid.Ticket!, false, 693))]
            );
            await server.Client.CatchUpAsync(campaign);
        }

        Assert.Equal("floor-above-max-bid", (await server.Client.BidAsync(campaign, new(1000) { Floor = 11 })).Reason);
    }

    [Fact]
    public async Task A_cap_under_auto_can_change_and_the_library_keeps_it_too()
    {
        var campaign = await server.Client.NewCampaignAsync(new() { MaxBid = 10 });
        await server.Client.UpdateCampaignAsync(campaign, settings => settings with { MaxBid = 0.5, MinBid = 0.5 });
        var bidder = new Bidder(new() { MaxBid = 0.5 });

        Assert.Equal(0.5, (await server.Client.BidAsync(campaign, new(1000))).Bid);
        Assert.Equal((0.5, null), (bidder.Bid(new(1000, 0, []), "a")?.Bid, bidder.Bid(new(1000, 0.6, []), "a")));
    }

    [Fact]
    public void A_fallback_keeps_to_the_cap_and_the_step()
    {
        var terms = Messages.CampaignTerms.Of(new() { FallbackFactor = 0.5, MaxBid = 2.37 }, paused: false);
        var auction = new BidRequest(10).ToMessage("a");

        Assert.Equal(2.37, BidResult.FallbackOf(auction, terms)?.Bid);
        Assert.Equal(2.25, BidResult.FallbackOf(auction with { Offer = new() { PriceStep = 0.25 } }, terms)?.Bid);
        Assert.Equal("floor-above-max-bid", BidResult.FallbackOf(auction with { Floor = 3 }, terms)?.Reason);
    }

    [Theory]
    [InlineData("drop", null)]
    [InlineData("0.6", 6.0)]
    public async Task The_operator_chooses_what_happens_to_a_first_price_bid_that_cannot_be_shaded(
        string choice,
        double? price
    )
    {
        await using var chosen = await TestServer.StartAsync($"OpenRtb:Unshaded={choice}");
        var shading = new Shading(await chosen.Client.NewCampaignAsync());

        var unknownDeal = await (shading with { Bid = ",'dealid':'gone'" }).SendAsync(chosen.Api);

        Assert.Equal(price, PriceOf(unknownDeal));
        Assert.Equal($"{(price is null ? "dropped" : "unshaded")};reason=unknown-deal", SummaryOf(unknownDeal));
        Assert.DoesNotContain("unknown-deal", unknownDeal.Text, StringComparison.Ordinal);
        Assert.Equal(price is null ? 0 : 1, await chosen.Api.MetricAsync("openrtb_unshaded", "unknown-deal"));
        Assert.Equal(price, PriceOf(await new Shading("nobody").SendAsync(chosen.Api)));
        Assert.Equal(10, PriceOf(await (shading with { Request = "'at':2," }).SendAsync(chosen.Api)));
        Assert.Equal(
            10,
            PriceOf(await (shading with { Impression = Guaranteed, Bid = ",'dealid':'d'" }).SendAsync(chosen.Api))
        );
    }

    [Fact]
    public async Task Rates_convert_floors_and_caps_and_without_one_a_capped_bid_is_dropped()
    {
        await using var rated = await TestServer.StartAsync("OpenRtb:Rates:EUR=1.25", "OpenRtb:Unshaded=pass");
        var euros = new Shading(await rated.Client.NewCampaignAsync(new() { Currency = "EUR" }))
        {
            Response = "'cur':'EUR',",
        };
        var dollars = new Shading(await rated.Client.NewCampaignAsync(new() { MaxBid = 5 }));

        Assert.InRange(
            PriceOf(await (euros with { Impression = ",'bidfloor':12.375" }).SendAsync(rated.Api))!.Value,
            9.9,
            9.999
        );
        Assert.Null(PriceOf(await (euros with { Impression = ",'bidfloor':12.5" }).SendAsync(rated.Api)));
        Assert.Equal(4, PriceOf(await (dollars with { Response = "'cur':'EUR'," }).SendAsync(rated.Api)));
        Assert.Equal(
            "other-currency",
            DroppedFor(await (dollars with { Response = "'cur':'GBP'," }).SendAsync(rated.Api))
        );
    }

    [Theory]
    [InlineData(0.0, 0.0, 10.0)]
    [InlineData(9.51, 9.75, 10.0)]
    [InlineData(9.75, 9.75, 10.0)]
    public async Task A_profiles_step_rounds_the_price_and_spend_follows_it(double floor, double least, double most)
    {
        await using var stepped = await TestServer.StartAsync("OpenRtb:Exchanges:coarse:PriceStep=0.25");
        var campaign = await stepped.Client.NewCampaignAsync();

        var bid = BidOf(
            await new Shading(campaign) { Exchange = "coarse", Impression = $",'bidfloor':{floor}" }.SendAsync(
                stepped.Api
            )
        );
        await stepped.Api.GetAsync((string)bid["nurl"]!);

        var price = (double)bid["price"]!;
        Assert.InRange(price, least, most);
        Assert.Equal((0, price / 1000), (price % 0.25, (await stepped.Client.GetCampaignAsync(campaign)).Spend));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task An_outcome_can_give_the_bid_that_was_really_placed_even_after_a_notice(bool isNoticeFirst)
    {
        var campaign = await server.Client.NewCampaignAsync();
        var ticket = (await server.Client.BidAsync(campaign, new(10))).Ticket;
        Task NoticeAsync() => Api.GetAsync($"/v1/notices/win?ticket={ticket}&minToWin=0.25");

        await (isNoticeFirst ? NoticeAsync() : Task.CompletedTask);
        await Api.PostAsync(
            $"/v1/campaigns/{campaign}/outcomes",
            new[]
            {
                new
                {
                    ticket,
                    won = true,
                    bid = 0.5,
                },
            }
        );
        await NoticeAsync();
        await server.Client.ReportAsync(campaign, new(ticket!, true) { Bid = 9 });

        var status = await server.Client.GetCampaignAsync(campaign);
        Assert.Equal((1, 0.5, 9.5), (status.Wins, Math.Round(status.Spend, 9), Math.Round(status.Surplus, 9)));
        (
            await Api.PostAsync(
                $"/v1/campaigns/{campaign}/outcomes",
                new[]
                {
                    new
                    {
                        ticket,
                        won = true,
                        bid = -1,
                    },
                }
            )
        ).AssertProblem(400, "[0].bid");
    }

    [Fact]
    public async Task A_group_is_all_or_nothing_and_its_withdrawn_bid_is_not_learned_as_a_loss()
    {
        var campaign = await server.Client.NewCampaignAsync(new() { LossAfterSeconds = 600 });
        var shading = new Shading(campaign)
        {
            Impression = "},{'id':'2','bidfloor':50",
            OtherBids = $",{{'impid':'2','price':10,'cid':'{campaign}'}}",
        };

        var group = await (shading with { Seat = "'group':1," }).SendAsync(Api);

        Assert.Equal((204, "group-incomplete, value-not-above-floor"), (group.Status, DroppedFor(group)));
        await Wait.ForAsync(() => server.Client.GetCampaignAsync(campaign), status => status.OtherLosses == 1);
        Assert.Single((await shading.SendAsync(Api))["seatbid"][0]!["bid"]!.AsArray());
    }

    [Theory]
    [InlineData(",'mtype':2", 9.9)]
    [InlineData("", 9.9)]
    [InlineData(",'mtype':1", 0.1)]
    public async Task A_bid_for_a_repeated_impression_id_clears_every_floor_that_may_apply(string bid, double floor)
    {
        var twins = ",'bidfloor':0.1,'banner':{}},{'id':'1','bidfloor':9.9,'video':{}";

        var answer = await new Shading(await server.Client.NewCampaignAsync())
        {
            Impression = twins,
            Bid = bid,
        }.SendAsync(Api);

        Assert.InRange(PriceOf(answer)!.Value, floor, floor < 1 ? 9 : 10);
    }

    [Fact]
    public async Task A_multiplier_is_bounded() =>
        (await new Shading("a") { Impression = ",'qty':{'multiplier':1e17}" }.SendAsync(Api)).AssertProblem(
            400,
            "request.imp[0].qty.multiplier"
        );
}

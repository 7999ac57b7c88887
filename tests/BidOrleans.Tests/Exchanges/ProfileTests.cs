using System.Text.Json.Nodes;
using BidOrleans.Gateway.OpenRtb;
using BidOrleans.Messages;
using static BidOrleans.Tests.Exchanges.Shading;

namespace BidOrleans.Tests.Exchanges;

public sealed class ProfileTests(TestServer server) : IClassFixture<TestServer>
{
    private Api Api => server.Api;

    [Fact]
    public async Task A_bid_with_no_markup_gets_no_nurl_and_its_win_is_heard_by_its_bill()
    {
        var campaign = await server.Client.NewCampaignAsync();

        var bid = BidOf(await new Shading(campaign) { Bid = "" }.SendAsync(Api));
        await Api.PostAsync((string)bid["burl"]!);

        Assert.Equal((null, 1), (bid["nurl"], (await server.Client.GetCampaignAsync(campaign)).Wins));
    }

    [Fact]
    public async Task An_ext_that_is_no_object_is_kept_and_the_ticket_goes_beside_it()
    {
        var campaign = await server.Client.NewCampaignAsync();

        var bid = BidOf(
            await new Shading(campaign) { Bid = ",'nurl':'https://b.example','ext':'mine'" }.SendAsync(Api)
        );

        Assert.Equal(("mine", true), ((string?)bid["ext"], (double)bid["price"]! < 10));
        Assert.Equal(
            1,
            (await server.Client.ReportAsync(campaign, new((string)bid["bidorleans"]!["ticket"]!, true))).Accepted
        );
    }

    [Fact]
    public async Task A_placeholder_in_the_buyers_own_urls_becomes_the_ticket_and_nothing_else_is_added()
    {
        const string Own =
            ",'adm':'a','nurl':'https://b.example/w?t=${BIDORLEANS_TICKET}','lurl':'https://b.example/l?t=${BIDORLEANS_TICKET}'";
        var campaign = await server.Client.NewCampaignAsync();

        var bid = BidOf(await new Shading(campaign) { Bid = Own }.SendAsync(Api));

        Assert.Null(bid["ext"]);
        Assert.Equal(
            1,
            (await server.Client.ReportAsync(campaign, new(((string)bid["nurl"]!).Split("t=", 2)[1], true))).Accepted
        );
        await using var passing = await TestServer.StartAsync("OpenRtb:Unshaded=pass");
        Assert.Equal(
            "https://b.example/w?t=",
            (string?)BidOf(await new Shading("nobody") { Bid = Own }.SendAsync(passing.Api))["nurl"]
        );
    }

    [Fact]
    public async Task A_long_url_of_the_buyers_own_gets_a_token_so_that_it_stays_within_the_limit()
    {
        await using var limited = await TestServer.StartAsync("OpenRtb:Exchanges:short:MaxUrlLength=2000");
        var shading = new Shading(await limited.Client.NewCampaignAsync())
        {
            Exchange = "short",
            Bid = $",'adm':'a','nurl':'https://b.example/{new string('w', 1830)}?t=${{BIDORLEANS_TICKET}}'",
        };

        Assert.InRange(((string)BidOf(await shading.SendAsync(limited.Api))["nurl"]!).Length, 1900, 2000);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0.01, 1)]
    [InlineData(50, 0)]
    public async Task A_win_that_was_passed_back_is_lost_only_to_a_higher_mediation_price(double mediation, int wins)
    {
        var campaign = await server.Client.NewCampaignAsync();
        var item = await GoogleFeedbackAsync(Api, campaign, code: 83);
        item["minimum_bid_to_win"] = 300;
        item["sampled_mediation_cpm_ahead_of_auction_winner"] = mediation;

        await Api.PostAsync("/v1/openrtb/feedback?exchange=google", $$"""{"ext":{"bid_feedback":[{{item}}]} }""");

        var status = await server.Client.GetCampaignAsync(campaign);
        Assert.Equal((1, wins), (status.Outcomes, status.Wins));
    }

    [Fact]
    public async Task Losses_that_fill_the_gateway_in_an_outage_leave_room_for_a_win()
    {
        await using var alone = await TestServer.StartAsync();
        var sender = alone.Services.GetRequiredService<OutcomeSender>();
        sender.MaxHeld = 10;
        var campaign = await alone.Client.NewCampaignAsync();
        var bids = await alone.Client.BidSameAsync(campaign, 12);
        OutcomeMessage OutcomeOf(BidResult bid, int i) =>
            new(bid.Ticket!, i == 0 ? OutcomeKind.Win : OutcomeKind.Loss, double.NaN);

        alone.Store.IsAway = true;
        Assert.False(await sender.SendAsync([.. bids.Select(OutcomeOf).Reverse()]));
        await Wait.ForAsync(() => alone.Api.MetricAsync("undelivered"), given => given == 1);
        alone.Store.IsAway = false;

        var status = await Wait.ForAsync(() => alone.Client.GetCampaignAsync(campaign), seen => seen.Outcomes == 11);
        Assert.Equal(1, status.Wins);
    }

    [Theory]
    [InlineData(3300, 200)]
    [InlineData(3900, 204)]
    public async Task A_response_stays_within_its_exchanges_limit(int markup, int status)
    {
        var shading = new Shading(await server.Client.NewCampaignAsync())
        {
            Exchange = "applovin",
            Bid = $",'adm':'{new string('x', markup)}'",
        };

        var answer = await shading.SendAsync(Api);

        Assert.Equal(status, answer.Status);
        Assert.InRange(answer.Text.Length, 0, 4000);
    }

    [Fact]
    public async Task A_token_fits_for_the_longest_id_cannot_be_changed_and_counts_its_win_after_a_restart()
    {
        await using var silo = await TestSilo.StartAsync();
        var campaign = new string('c', 64);
        await silo.Client.PutCampaignAsync(campaign);
        var auction = new BidRequest(10) { SpendPerPrice = 14.2 / 1000 }.ToMessage(campaign) with
        {
            Offer = new() { NeedsToken = true },
        };
        var bid = BidResult.Of(auction, (await silo.Client.Bids.BidEachAsync([auction], TimeSpan.FromSeconds(20)))[0]!);
        var token = bid.Ticket!;
        await silo.RestartAsync();

        Outcome[] forged =
        [
            .. Enumerable
                .Range(0, token.Length)
                .Select(i => new Outcome($"{token[..i]}{(token[i] == 'A' ? 'w' : 'A')}{token[(i + 1)..]}", true)),
        ];
        var receipt = await silo.Client.ReportManyAsync(campaign, [new(token, true), new(token, true), .. forged]);

        Assert.InRange(token.Length, 1, 128);
        Assert.Equal((1, 1, token.Length), (receipt.Accepted, receipt.Duplicates, receipt.Rejected.Count));
        Assert.Equal(bid.Bid!.Value * 14.2 / 1000, (await silo.Client.GetCampaignAsync(campaign)).Spend, 1e-12);
    }

    [Fact]
    public async Task Feedback_for_a_deleted_campaign_or_in_a_strange_shape_does_not_fail_the_rest()
    {
        var kept = await server.Client.NewCampaignAsync();
        var deleted = await server.Client.NewCampaignAsync();
        async Task<string> FeedbackAsync(string campaign) =>
            $$"""{"creative_status_code":1,"event_notification_token":{{BidOf(await new Shading(campaign) { Exchange = "google" }.SendAsync(Api))["ext"]!["event_notification_token"]!.ToJsonString()}} }""";
        var items = $"""{await FeedbackAsync(deleted)},7,null,{await FeedbackAsync(kept)}""";
        await server.Client.DeleteCampaignAsync(deleted);

        var receipt = (
            await Api.PostAsync("/v1/openrtb/feedback?exchange=google", $$"""{"ext":{"bid_feedback":[{{items}}]} }""")
        ).As<Receipt>();

        Assert.Equivalent(
            new Receipt(1, 0, [new(0, "other-campaign"), new(1, "unreadable"), new(2, "unreadable")]),
            receipt
        );
    }

    [Theory]
    [InlineData(60.0, null, 1)]
    [InlineData(0.0, 60.0, 0)]
    public async Task A_profile_says_what_silence_means(double exchangeSeconds, double? campaignSeconds, int pending)
    {
        await using var silo = await TestSilo.StartAsync();
        var campaign = await silo.Client.NewCampaignAsync(new() { LossAfterSeconds = campaignSeconds });

        await silo.Client.Bids.BidEachAsync(
            [new BidRequest(10).ToMessage(campaign) with { Offer = new() { LossAfterSeconds = exchangeSeconds } }],
            TimeSpan.FromSeconds(20)
        );
        await silo.RestartAsync();

        Assert.Equal(pending, (await silo.Client.GetCampaignAsync(campaign)).Pending);
    }

    [Theory]
    [InlineData("""{"tmax":100}""", 40)]
    [InlineData("{}", 20_000)]
    public void A_bids_deadline_leaves_most_of_tmax_to_the_bidder(string request, int milliseconds)
    {
        var shader = server.Services.GetRequiredService<Shader>();

        Assert.Equal(
            milliseconds,
            shader.DeadlineFor(new(System.Text.Json.JsonDocument.Parse(request))).TotalMilliseconds
        );
    }

    [Fact]
    public async Task The_exchanges_name_is_a_feature_and_needs_no_profile_unless_it_is_a_slip_of_one()
    {
        var campaign = await server.Client.NewCampaignAsync();
        for (var i = 0; i < 40; i++)
        {
            await Api.GetAsync(
                (string)BidOf(await new Shading(campaign) { Exchange = "AppLovin" }.SendAsync(Api))["burl"]!
            );
        }

        await Wait.ForAsync(
            () => server.Client.CatchUpAsync(campaign),
            status => status.Features.Any(feature => feature.Name == "exchange")
        );
        Assert.Equal(200, (await new Shading(campaign) { Exchange = "nowhere" }.SendAsync(Api)).Status);
        (await new Shading(campaign) { Exchange = "aplovin" }.SendAsync(Api)).AssertProblem(400, "exchange");
    }

    [Theory]
    [InlineData("--BidOrleans:OpenRtb:Unshaded=2", "Unshaded")]
    [InlineData("--OpenRtb:Rates:EUR=0", "Rates:EUR")]
    [InlineData("--BidOrleans:OpenRtb:Exchanges:google:AuctionType=3", "google:AuctionType")]
    [InlineData("--BidOrleans:OpenRtb:Exchanges:google:PriceEncoding=google", "google:EncryptionKey")]
    [InlineData("--BidOrleans:OpenRtb:Exchanges:mine:Colour=red", "Colour")]
    [InlineData("--urls=127.0.0.1:5080", "--urls")]
    [InlineData("--urls=http://127.0.0.1:99999", "--urls")]
    [InlineData("--urls=http://127.0.0.1:port", "--urls")]
    [InlineData("--urls=ftp://127.0.0.1:5080", "--urls")]
    public async Task A_bad_setting_is_one_line(string flag, string named)
    {
        using var scratch = new Scratch();

        (await new Tool("bidorleans-silo", [.. Tool.SiloFlags(scratch.Folder, out _), flag]).EndAsync()).AssertRefused(
            2,
            named
        );
    }

    private static async Task<JsonObject> GoogleFeedbackAsync(Api api, string campaign, int code)
    {
        var bid = BidOf(await new Shading(campaign) { Exchange = "google" }.SendAsync(api));
        return new()
        {
            ["creative_status_code"] = code,
            ["event_notification_token"] = bid["ext"]!["event_notification_token"]!.DeepClone(),
        };
    }
}

using System.Text.Json.Nodes;
using BidOrleans.Simulator.Exchanges;
using static BidOrleans.Tests.Exchanges.Shading;

namespace BidOrleans.Tests.Exchanges;

/// <summary>What one win costs, by what its exchange says of it. Each bid is 10, for a thousand impressions.</summary>
public sealed class BillTests : IAsyncLifetime
{
    private const string Floor = ",'bidfloor':2";
    private const string OwnBill = ",'adm':'a','burl':'/v1/notices/bill?ticket=${BIDORLEANS_TICKET}'";

    // These are from Google's page "Decrypt price confirmations".
    private const string Micros1900 = "YWJjMTIzZGVmNDU2Z2hpN7fhCuPemCAWJRxOgA";
    private const string Micros2700 = "YWJjMTIzZGVmNDU2Z2hpN7fhCuPemC32prpWWw";
    private const string Micros100 = "YWJjMTIzZGVmNDU2Z2hpN7fhCuPemCce_6msaw";

    private TestServer server = null!;

    private Api Api => server.Api;

    public async Task InitializeAsync() =>
        server = await TestServer.StartAsync([
            "OpenRtb:Exchanges:micros:PriceEncoding=micros",
            "OpenRtb:Exchanges:base64:PriceEncoding=base64",
            .. from encoding in (string[])["google", "google-cpm"]
            from field in (string[])
                [
                    $"PriceEncoding={encoding}",
                    $"EncryptionKey={PriceCipher.EncryptionKey}",
                    $"IntegrityKey={PriceCipher.IntegrityKey}",
                ]
            select $"OpenRtb:Exchanges:signed-{encoding}:{field}",
        ]);

    public Task DisposeAsync() => server.DisposeAsync();

    [Theory]
    [InlineData("", Floor, "win=0", 10)]
    [InlineData("", Floor, "win=0.003", 10)]
    [InlineData("", Floor, "win=", 10)]
    [InlineData("", Floor, "win=11", 10)]
    [InlineData("", "", "win=0", 10)]
    [InlineData("", Floor, "win=0 bill=3", 3)]
    [InlineData("", Floor, "win=3 win=0 win=2 loss=0", 3)]
    [InlineData("", Floor, "win=4 bill=3 bill=2", 3)]
    [InlineData("micros", Floor, "win=2500000", 2.5)]
    [InlineData("base64", Floor, "win=Mi41", 2.5)]
    [InlineData("signed-google", ",'bidfloor':0.05", $"win={Micros100}", 0.1)]
    [InlineData("signed-google", ",'bidfloor':1", $"win={Micros1900} bill=1 bill=5", 1.9)]
    [InlineData("signed-google", ",'bidfloor':1", "win=YWJjMTIzZGVmNDU2Z2hpN7fhCuPemCAWJRxOlA", 10)]
    [InlineData("signed-google-cpm", ",'bidfloor':0.001", $"win={Micros2700}", 0.0027)]
    public async Task A_second_price_is_the_best_believable_reading_in_either_order(
        string exchange,
        string impression,
        string notices,
        double cost
    )
    {
        foreach (var order in (string[][])[notices.Split(' '), [.. notices.Split(' ').Reverse()]])
        {
            var id = await BudgetedAsync();
            var answer = await new Shading(id)
            {
                Request = "'at':2,",
                Impression = impression,
                Exchange = exchange,
                Bid = OwnBill,
            }.SendAsync(Api);
            foreach (var notice in order.Select(notice => notice.Split('=')))
            {
                var url = $"/v1/notices/{notice[0]}?ticket={TicketOf(answer, notice[0])}&price={notice[1]}";
                Assert.Equal(204, (await Api.GetAsync(url)).Status);
            }

            var status = await server.Client.GetCampaignAsync(id);
            Assert.Equal(1, status.Wins);
            Assert.Equal(cost / 1000, status.Spend, 1e-12);
        }
    }

    [Theory]
    [InlineData("", 0.8, false, 1)]
    [InlineData("", 0.5, false, 1)]
    [InlineData("signed-google-cpm", 0.8, false, 1)]
    [InlineData("signed-google-cpm", 0.8, true, 0.8)]
    [InlineData("signed-google-cpm", 0.4, true, 1)]
    public async Task Only_a_signed_price_lowers_a_first_price(
        string exchange,
        double billed,
        bool isSigned,
        double charged
    )
    {
        var id = await BudgetedAsync();
        var answer = await new Shading(id) { Exchange = exchange, Bid = OwnBill }.SendAsync(Api);
        var bid = PriceOf(answer)!.Value;
        var price = isSigned
            ? PriceCipher.Encrypt((long)Math.Ceiling(1e6 * billed * bid), 1)
            : $"{(billed * bid) + 1e-6}";

        await Api.GetAsync((string)BidOf(answer)["nurl"]!);
        var bill = await Api.GetAsync($"{BidOf(answer)["burl"]}&price={price}");

        Assert.Equal(204, bill.Status);
        Assert.Equal(charged * bid / 1000, (await server.Client.GetCampaignAsync(id)).Spend, 1e-8);
    }

    [Theory]
    [InlineData("price=AbC_def")]
    [InlineData("price=0")]
    [InlineData("price=3&minToWin=AbC_def")]
    public async Task A_price_that_cannot_be_read_or_believed_is_warned_of(string query)
    {
        var id = await BudgetedAsync();
        for (var i = 0; i < 25; i++)
        {
            await Api.GetAsync(
                $"/v1/notices/win?ticket={TicketOf(await new Shading(id) { Request = "'at':2,", Impression = Floor }.SendAsync(Api), "win")}&{query}"
            );
        }

        var status = await Wait.ForAsync(
            () => server.Client.GetCampaignAsync(id),
            seen => seen.WarningCodes.Contains("unbelieved-prices"),
            seconds: 30
        );

        Assert.DoesNotContain("unreplaced-macros", status.WarningCodes);
    }

    [Theory]
    [InlineData("'at':2,", ",'qty':{'multiplier':20}", "", 200)]
    [InlineData("'at':2,", ",'ext':{'qty':{'multiplier':20}}", "", 200)]
    [InlineData("'at':2,'device':{'ext':{'dooh':{'impmultiply':20}}},", "", "", 200)]
    [InlineData("'at':'SECOND_PRICE','dooh':{'impmultiply':'20'},", ",'qty':{'multiplier':3}", "", 200)]
    [InlineData(
        "'at':1,",
        ",'pmp':{'deals':[{'id':'d','at':'FIXED_PRICE','bidfloor':2,'guar':true}]}",
        ",'dealid':'d'",
        2
    )]
    public async Task With_no_price_a_win_costs_its_bid_or_its_deals_price_times_its_multiplier(
        string request,
        string impression,
        string bid,
        double cost
    )
    {
        var id = await BudgetedAsync();
        var answer = await new Shading(id)
        {
            Request = request,
            Impression = impression,
            Bid = $",'adm':'a'{bid}",
        }.SendAsync(Api);

        await Api.GetAsync($"/v1/notices/win?ticket={TicketOf(answer, "win")}&price=");

        Assert.Equal(10, PriceOf(answer));
        Assert.Equal(cost / 1000, (await server.Client.GetCampaignAsync(id)).Spend, 1e-12);
    }

    [Theory]
    [InlineData("", false)]
    [InlineData("'at':2,", false)]
    [InlineData("", true)]
    [InlineData("'at':2,", true)]
    public async Task Shadow_mode_sends_the_buyers_own_bid_whatever_the_auctions_type(string request, bool hasBudget)
    {
        var id = await server.Client.NewCampaignAsync(
            new()
            {
                Holdout = new() { Share = 1 },
                Cpm = true,
                Budget = hasBudget ? new() { Total = 1 } : null,
            }
        );

        var answer = await new Shading(id)
        {
            Request = request,
            Bid = ",'adm':'a','ext':{'bidorleans':{'baselineBid':3.1}}",
        }.SendAsync(Api);

        Assert.Equal(3.1, PriceOf(answer));
    }

    [SkippableFact]
    public async Task A_bid_that_is_served_from_its_own_nurl_gets_a_burl_and_one_with_no_room_holds_its_money_and_warns()
    {
        Machine.NeedTime();
        var id = await server.Client.NewCampaignAsync(
            new()
            {
                LossAfterSeconds = 1,
                Cpm = true,
                Budget = new() { Total = 1 },
            }
        );
        var served = BidOf(await new Shading(id) { Bid = ",'nurl':'https://b.example/vast'" }.SendAsync(Api));
        var unwired = await new Shading(id)
        {
            Bid = ",'nurl':'https://b.example/vast','burl':'https://b.example/b'",
        }.SendAsync(Api);
        await Api.GetAsync((string)served["burl"]!);
        await Wait.ForAsync(
            () => server.Client.GetCampaignAsync(id),
            seen => seen.WarningCodes.Contains("unwired-bids"),
            seconds: 30
        );

        server.Clock.Ahead += TimeSpan.FromMinutes(10);

        var held = PriceOf(unwired)!.Value / 1000;
        var status = await Wait.ForAsync(
            () => server.Client.GetCampaignAsync(id),
            seen => seen.Budget!.Reserved < held + 1e-12,
            seconds: 60
        );
        Assert.Equal((double)served["price"]! / 1000, status.Spend, 1e-12);
        Assert.Equal(held, status.Budget!.Reserved, 1e-12);
    }

    [Fact]
    public async Task Feedback_is_charged_or_held_until_its_bill_comes_or_can_no_longer_come()
    {
        var id = await BudgetedAsync();
        var shading = new Shading(id)
        {
            Exchange = "google",
            Impression = ",'exp':300",
            Bid = OwnBill,
        };
        var bids = new List<JsonNode>();
        foreach (var code in (int[])[1, 1, 1, 83, 83])
        {
            bids.Add(BidOf(await shading.SendAsync(Api)));
            var item =
                $$"""{"creativeStatusCode":{{code}},"eventNotificationToken":{{bids[^1]["ext"]!["event_notification_token"]}},"sampledMediationCpmAheadOfAuctionWinner":{{(code == 83 ? 50 : 0)}}}""";
            await Api.PostAsync("/v1/openrtb/feedback?exchange=google", $$"""{"ext":{"bidFeedback":[{{item}}]} }""");
        }

        double CostOf(params int[] some) => some.Sum(i => (double)bids[i]["price"]!) / 1000;
        var before = await server.Client.GetCampaignAsync(id);
        await Api.GetAsync((string)bids[0]["burl"]!);
        await Api.GetAsync((string)bids[3]["burl"]!);
        server.Clock.Ahead += TimeSpan.FromMinutes(10);
        var after = await Wait.ForAsync(() => server.Client.GetCampaignAsync(id), seen => seen.Wins == 2, seconds: 60);
        await Api.GetAsync((string)bids[1]["burl"]!);

        // That bill was late, so the others are waited for longer.
        server.Clock.Ahead += TimeSpan.FromHours(1);
        var late = await Wait.ForAsync(() => server.Client.GetCampaignAsync(id), seen => seen.Wins < 4, seconds: 60);

        Assert.Equal(CostOf(0, 1, 2), before.Spend, 1e-12);
        Assert.InRange(before.Budget!.Reserved, CostOf(3, 4) - 1e-12, 1);
        Assert.Equal(CostOf(0, 3), after.Spend, 1e-12);
        Assert.Equal(CostOf(0, 1, 3), late.Budget!.Spent, 1e-12);
        Assert.Equal(3, late.Wins);
    }

    [Theory]
    [InlineData("""{"ext":{"bid_feedback":{"creative_status_code":1}}}""")]
    [InlineData("""{"ext":{"feedbacks":[{"creative_status_code":1}]}}""")]
    public async Task Feedback_that_cannot_be_read_is_refused_or_named_in_a_header(string request)
    {
        var shaded = await new Shading("nobody") { Request = request[1..^1] + "," }.SendAsync(Api);

        (await Api.PostAsync("/v1/openrtb/feedback?exchange=google", request)).AssertProblem(400, "ext.bid_feedback");
        Assert.Equal("unreadable", shaded.Response.Headers.GetValues("BidOrleans-Feedback").Single());
    }

    private Task<string> BudgetedAsync() =>
        server.Client.NewCampaignAsync(
            new()
            {
                Cpm = true,
                Budget = new() { Total = 1 },
            }
        );
}

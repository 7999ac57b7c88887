using BidOrleans.Gateway;
using BidOrleans.Tests.Exchanges;
using Google.Protobuf;
using Grpc.Core;
using Grpc.Net.Client;

namespace BidOrleans.Tests.Gateway;

/// <summary>What is not understood is refused by name.</summary>
public sealed class UnknownNameTests(TestServer server) : IClassFixture<TestServer>
{
    private const string Secret = "secret-0123456789abcdef";

    [Theory]
    [InlineData("POST", "/bids", "{'value':2,'hardFloor':1}", "hardFloor", "floor")]
    [InlineData("POST", "/bids", "{'value':2,'auction id':'a'}", "['auction id']", "auctionId")]
    [InlineData("POST", "/bids/batch", "[{'value':2},{'value':2,'feature':{}}]", "[1].feature", "features")]
    [InlineData("POST", "/curve", "{'value':2,'exchnage':'a'}", "exchnage", "exchange")]
    [InlineData("POST", "/outcomes", "[{'ticket':'t','won':true,'min_to_win':1}]", "[0].min_to_win", "minToWin")]
    [InlineData("POST", "/outcomes", "[{'ticket':'t','won':true,'bidPrice':1}]", "[0].bidPrice", "bid")]
    [InlineData("POST", "/import", "{'importId':'a','rows':[{'value':2,'bid':1,'wonn':true}]}", "rows[0].wonn", "won")]
    [InlineData("POST", "/adjustments", "{'id':'a','amount':1,'settle':true}", "settle", "settles")]
    [InlineData("PUT", "", "{'budget':{'dayly':5}}", "budget.dayly", "daily")]
    [InlineData("PATCH", "", "{'holdout':{'shares':null}}", "holdout.shares", "share")]
    [InlineData("PATCH", "", "{'max_bid':5}", "max_bid", "maxBid")]
    [InlineData("GET", "/days?form=2030-01-01", null, "form", "from")]
    [InlineData("GET", "/changes?size=5&limit=5", null, "size", "limit")]
    [InlineData("POST", "/restore?pause=true", "", "pause", "paused")]
    public async Task An_unknown_field_or_query_parameter_is_400_with_its_nearest_match(
        string method,
        string route,
        string? body,
        string field,
        string nearest
    )
    {
        var id = await server.Client.NewCampaignAsync();

        var answer = await server.Api.SendAsync(new(method), $"/v1/campaigns/{id}{route}", body?.Replace('\'', '"'));

        answer.AssertProblem(400, field);
        Assert.Contains($" is '{nearest}'", (string)answer["detail"]!, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("DELETE", "", "{'dryRun':true}", "dryRun")]
    [InlineData("POST", "/pause", "{'until':'2031'}", "until")]
    [InlineData("GET", "/changes?limit=1&limit=2", null, "limit")]
    public async Task A_field_where_none_is_taken_or_a_parameter_given_twice_is_400_and_changes_nothing(
        string method,
        string route,
        string? body,
        string field
    )
    {
        var id = await server.Client.NewCampaignAsync();

        var answer = await server.Api.SendAsync(new(method), $"/v1/campaigns/{id}{route}", body?.Replace('\'', '"'));

        answer.AssertProblem(400, field);
        Assert.False((await server.Client.GetCampaignAsync(id)).Paused);
    }

    [Fact]
    public async Task Over_OpenRtb_the_exchange_may_be_named_in_the_body_as_on_the_plain_routes()
    {
        var cid = await server.Client.NewCampaignAsync();
        var body =
            $"{{'exchange':'xandr','request':{{'imp':[{{'id':'1'}}]}},'response':{{'seatbid':[{{'bid':[{{'impid':'1','cid':'{cid}','price':4}}]}}]}}}}";

        var answer = await server.Api.SendAsync(HttpMethod.Post, "/v1/openrtb/shade", body.Replace('\'', '"'));

        Assert.NotNull(Shading.BidOf(answer)["nurl"]);
    }

    [Theory]
    [InlineData("andr", true)]
    [InlineData("Axndr", true)]
    [InlineData("zandR", true)]
    [InlineData("xanrd", true)]
    [InlineData("xander", true)]
    [InlineData("xandrs", true)]
    [InlineData("XANDR", false)]
    [InlineData("zands", false)]
    [InlineData("", false)]
    public void A_slip_is_one_letter_added_removed_changed_or_swapped_at_any_place(string given, bool isSlip) =>
        Assert.Equal(isSlip, Spelling.IsSlipOf(given, "xandr"));

    [Fact]
    public async Task An_outcome_with_a_price_in_place_of_its_bid_is_not_booked_and_is_shown_every_field()
    {
        var id = await server.Client.NewCampaignAsync();
        var bid = await server.Client.BidAsync(id, new(4));

        var answer = await server.Api.PostAsync(
            $"/v1/campaigns/{id}/outcomes",
            new[]
            {
                new
                {
                    bid.Ticket,
                    won = true,
                    price = 3.9,
                },
            }
        );

        answer.AssertProblem(400, "[0].price");
        Assert.Contains(
            "ticket, won, minToWin, bid, placed, lossCode",
            (string)answer["detail"]!,
            StringComparison.Ordinal
        );
        Assert.Equal(0, (await server.Client.GetCampaignAsync(id)).Outcomes);
    }

    [Fact]
    public async Task OpenRtb_notices_and_probes_take_what_they_do_not_know_but_not_a_slip_of_the_exchange()
    {
        var id = await server.Client.NewCampaignAsync();

        var shaded = await new Shading(id) { Request = "'at':1,'novel':1,", Exchange = "&trace=1" }.SendAsync(
            server.Api
        );
        var notice = await server.Api.GetAsync($"/v1/notices/win?cb=1&prices=2&ticket={Shading.TicketOf(shaded)}");

        Assert.Equal(
            (200, 204, 200),
            (shaded.Status, notice.Status, (await server.Api.GetAsync("/health/live?t=1")).Status)
        );
        (await new Shading(id) { Exchange = "&exchnage=xandr" }.SendAsync(server.Api)).AssertProblem(400, "exchnage");
    }

    [Fact]
    public async Task Over_grpc_a_field_from_another_contract_is_refused_by_its_number()
    {
        var id = await server.Client.NewCampaignAsync();
        using var channel = GrpcChannel.ForAddress(
            server.GrpcUrl,
            new() { HttpHandler = new SocketsHttpHandler { UseProxy = false } }
        );
        var rpc = new V1.Bidding.BiddingClient(channel);
        byte[] fieldFifteen = [15 << 3, 1];
        var bid = V1.BidRequest.Parser.ParseFrom([
            .. new V1.BidRequest { Campaign = id, Value = 1 }.ToByteArray(),
            .. fieldFifteen,
        ]);
        var outcome = V1.Outcome.Parser.ParseFrom(fieldFifteen);

        RpcException[] refusals =
        [
            await Assert.ThrowsAsync<RpcException>(async () => await rpc.BidAsync(bid)),
            await Assert.ThrowsAsync<RpcException>(async () => await rpc.BidTogetherAsync(new() { Bids = { bid } })),
            await Assert.ThrowsAsync<RpcException>(async () =>
                await rpc.ReportOutcomesAsync(new() { Campaign = id, Outcomes = { outcome } })
            ),
        ];

        Assert.All(refusals, refusal =>
            Assert.Equal(
                (StatusCode.InvalidArgument, true),
                (refusal.StatusCode, refusal.Status.Detail.Contains("#15 is not a field"))
            )
        );
    }

    [Theory]
    [InlineData($"BidOrleans:Keys:ops={Secret}", "BidOrleans:Keys:ops:Key")]
    [InlineData("BidOrleans:Keys:ops=", "BidOrleans:Keys:ops:Key")]
    [InlineData($"Keys:ops={Secret}", "BidOrleans:Keys:ops:Key")]
    [InlineData($"BidOrleans:Keys={Secret}", "BidOrleans:Keys:NAME:Key")]
    [InlineData($"BidOrleans:Key:ops:Key={Secret}", "nearest is Keys")]
    [InlineData($"BidOrleans:Keys:ops:Kye={Secret}", "nearest is Key")]
    [InlineData($"BidOrleans:Keys:ops:Key:0={Secret}", "no setting BidOrleans:Keys:ops:Key:0")]
    [InlineData($"BidOrlean:Keys:ops:Key={Secret}", "nearest is BidOrleans")]
    [InlineData($"BidOrleans_Keys:ops:Key={Secret}", "BidOrleans__Keys__NAME__Key")]
    [InlineData($"Key:ops:Key={Secret}", "BidOrleans:Keys:NAME:Key")]
    [InlineData("BidOrleans:OpenRtb:Exchanges:mine=1", "mine is a group")]
    [InlineData("BidOrleans:OpenRtb:Rates:EUR:USD=1", "no setting BidOrleans:OpenRtb:Rates:EUR:USD")]
    public void A_setting_of_the_wrong_name_or_shape_stops_the_start_and_its_value_is_not_shown(
        string setting,
        string advice
    )
    {
        var refusal = Assert.Throws<SettingsException>(() => GatewayHost.CreateBuilder($"--{setting}").BuildGateway());

        Assert.Contains(advice, refusal.Message, StringComparison.Ordinal);
        Assert.DoesNotContain(Secret, refusal.Message, StringComparison.Ordinal);
    }
}

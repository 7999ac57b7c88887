using Grpc.Core;
using Grpc.Net.Client;
using Microsoft.Extensions.Hosting;

namespace BidOrleans.Tests.Gateway;

public sealed class GrpcTests(TestServer server) : IClassFixture<TestServer>, IDisposable
{
    private readonly GrpcChannel channel = ChannelTo(server);

    private V1.Bidding.BiddingClient Rpc => new(channel);

    [Fact]
    public async Task A_bid_is_the_same_as_over_http_and_its_outcome_counts_once()
    {
        var id = await server.Client.NewCampaignAsync();
        await server.Client.TeachAsync(id, 400);
        await server.Client.CatchUpAsync(id);
        var request = Auction(id, 4.2);
        request.AuctionId = "a-1";
        request.Features.Add([
            new() { Name = "site", Category = "site1.example" },
            new() { Name = "viewability", Number = 0.7 },
        ]);
        const string Json = """{"value":4.2,"auctionId":"a-1","features":{"site":"site1.example","viewability":0.7}}""";

        var reply = await Rpc.BidAsync(request);
        var overHttp = (await server.Api.PostAsync($"/v1/campaigns/{id}/bids", Json)).As<BidResult>();
        var win = new V1.Outcome { Ticket = reply.Ticket, Won = true };
        var receipt = await Rpc.ReportOutcomesAsync(
            new()
            {
                Campaign = id,
                Outcomes =
                {
                    win,
                    win,
                    new V1.Outcome { Ticket = "x", Won = true },
                },
            }
        );

        Assert.Equal(
            (overHttp.Bid, overHttp.WinProbability, overHttp.ModelVersion),
            (reply.Bid, reply.WinProbability, reply.ModelVersion)
        );
        Assert.Equal(
            (1, 1, "invalid-ticket"),
            (receipt.Accepted, receipt.Duplicates, receipt.Rejected.Single().Reason)
        );
    }

    [Fact]
    public async Task A_refusal_has_a_status_and_names_its_field_in_plain_text()
    {
        var id = await server.Client.NewCampaignAsync();
        var twice = Auction(id, 1);
        twice.Features.Add([new() { Name = "größe\n", Number = 1 }, new() { Name = "größe\n", Number = 2 }]);
        (V1.BidRequest Request, StatusCode Code, string? Field)[] faults =
        [
            (new() { Campaign = id }, StatusCode.InvalidArgument, "value"),
            (Auction(id, double.NaN), StatusCode.InvalidArgument, "value"),
            (twice, StatusCode.InvalidArgument, "features.größe\n"),
            (Auction("nobody", 1), StatusCode.NotFound, null),
        ];

        foreach (var (request, code, field) in faults)
        {
            var refusal = await Assert.ThrowsAsync<RpcException>(async () => await Rpc.BidAsync(request));
            Assert.Equal(code, refusal.StatusCode);
            Assert.Equal(
                field,
                refusal.Trailers.GetValue("bidorleans-field") is { } text ? Uri.UnescapeDataString(text) : null
            );
        }
    }

    [Fact]
    public async Task Keys_hold_as_over_http()
    {
        await using var guarded = await TestServer.StartAsync(
            "Keys:team:Key=team-0123456789abcdef",
            "Keys:team:Campaigns=ours",
            "Keys:eye:Key=reader-0123456789abcdef",
            "Keys:eye:Role=reader"
        );
        await guarded.Client.PutCampaignAsync("ours");
        await guarded.Client.PutCampaignAsync("theirs");
        using var toGuarded = ChannelTo(guarded);
        var rpc = new V1.Bidding.BiddingClient(toGuarded);
        Metadata Key(string role) => new() { { "authorization", $"Bearer {role}-0123456789abcdef" } };
        async Task<StatusCode> CodeOf<T>(AsyncUnaryCall<T> call) =>
            (await Assert.ThrowsAsync<RpcException>(async () => await call)).StatusCode;

        Assert.True((await rpc.BidAsync(Auction("ours", 1), Key("team"))).HasBid);
        Assert.Equal(StatusCode.Unauthenticated, await CodeOf(rpc.BidAsync(Auction("ours", 1))));
        Assert.Equal(StatusCode.PermissionDenied, await CodeOf(rpc.BidAsync(Auction("ours", 1), Key("reader"))));
        Assert.Equal(StatusCode.PermissionDenied, await CodeOf(rpc.BidAsync(Auction("theirs", 1), Key("team"))));
        Assert.Equal(
            StatusCode.PermissionDenied,
            await CodeOf(rpc.ReportOutcomesAsync(new() { Campaign = "theirs" }, Key("team")))
        );
        using var stream = rpc.StreamBids(Key("team"));
        await stream.RequestStream.WriteAsync(new() { Bids = { Auction("ours", 1), Auction("theirs", 1) } });
        Assert.Equal((int)StatusCode.PermissionDenied, (await NextAsync(stream)).Error.Code);

        guarded.Services.GetRequiredService<IHostApplicationLifetime>().StopApplication();
        Assert.Equal(
            StatusCode.Unavailable,
            (await Assert.ThrowsAsync<RpcException>(() => NextAsync(stream))).StatusCode
        );
    }

    [Fact]
    public async Task A_stream_answers_each_when_it_is_ready_and_outlives_a_bad_message()
    {
        await using var own = await TestServer.StartAsync();
        var warm = await own.Client.NewCampaignAsync();
        var waiting = await own.Client.NewCampaignAsync(
            new()
            {
                Cpm = false,
                Budget = new() { Total = 100 },
            }
        );
        using var toOwn = ChannelTo(own);
        using var stream = new V1.Bidding.BiddingClient(toOwn).StreamBids();

        // A bid under a budget waits for its lease to be written.
        var written = new TaskCompletionSource();
        own.Store.Appends = written.Task;
        await stream.RequestStream.WriteAsync(new() { Id = 1, Bids = { Auction(waiting, 2) } });
        await stream.RequestStream.WriteAsync(new() { Id = 2, Bids = { Auction(warm, -1) } });
        await stream.RequestStream.WriteAsync(new() { Id = 3, Bids = { Auction(warm, 2), Auction("nobody", 2) } });
        Assert.Equal("bids[0].value", (await NextAsync(stream)).Error.Field);
        Assert.Equal(["", "unknown-campaign"], (await NextAsync(stream)).Bids.Select(bid => bid.Reason));

        written.SetResult();
        await stream.RequestStream.CompleteAsync();
        var last = await NextAsync(stream);
        Assert.Equal((1UL, true), (last.Id, last.Bids[0].HasBid));
        Assert.False(await stream.ResponseStream.MoveNext());
    }

    [Fact]
    public async Task A_caller_that_does_not_read_is_held_back_and_then_gets_every_answer()
    {
        const int Flood = 200_000;
        var id = await server.Client.NewCampaignAsync();
        using var stream = Rpc.StreamBids();
        var request = new V1.BidsRequest { Bids = { Auction(id, 2) } };
        var sent = 0;
        Task writing;
        do
        {
            writing = stream.RequestStream.WriteAsync(request);
            await writing
                .WaitAsync(TimeSpan.FromSeconds(2))
                .ConfigureAwait(
                    ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
                );
        } while (++sent < Flood && writing.IsCompleted);

        Assert.False(writing.IsCompleted);
        for (var read = 0; read < sent; read++)
            Assert.True((await NextAsync(stream)).Bids[0].HasBid);
    }

    [Fact]
    public async Task Bids_for_one_impression_do_not_compete_over_either_protocol()
    {
        var rich = await server.Client.NewCampaignAsync(new() { MinBid = 1, MaxBid = 1 });
        var poor = await server.Client.NewCampaignAsync(new() { MinBid = 1, MaxBid = 1 });
        await server.Client.UpdateCampaignAsync(rich, settings => settings with { MaxBid = 1.0001 });
        async Task<double[]> OverHttpAsync(string other)
        {
            var body =
                $$"""[{"campaign":"{{rich}}","value":9,"impression":"a"},{"campaign":"{{poor}}","value":3,"impression":"{{other}}"}]""";
            return
            [
                .. (await server.Api.PostAsync("/v1/bids", body)).As<BidResult[]>().Select(result => result.Bid!.Value),
            ];
        }

        V1.BidRequest[] both = [Auction(rich, 9), Auction(poor, 3)];
        Array.ForEach(both, request => request.Impression = "a");
        var overRpc = (await Rpc.BidTogetherAsync(new() { Bids = { both } })).Bids;
        var typed = await server.Client.BidTogetherAsync([
            new(rich, new(9)) { Impression = "a" },
            new(poor, new(3)) { Impression = "a" },
        ]);

        Assert.Equal(1, (await OverHttpAsync("b"))[1]);
        Assert.All([(await OverHttpAsync("a"))[1], overRpc[1].Bid, typed[1].Bid!.Value], held =>
            Assert.InRange(held, 0.99, 0.9995)
        );
        (await server.Api.PostAsync("/v1/bids", """[{"value":1}]""")).AssertProblem(400, "[0].campaign");
    }

    [Fact]
    public async Task Load_measures_a_stream_beside_http()
    {
        string[] flags = ["--via", "grpc", "--grpc-url", server.GrpcUrl, "--against", "http", "--callers", "4"];
        using var scratch = new Scratch();
        var log = scratch.Write("log.csv", "value,min_to_win\n" + string.Concat(Enumerable.Repeat("2,1\n", 100)));

        var run = await Tool.RunAsync([
            "load",
            .. flags,
            "--seconds",
            "0.2",
            "--log",
            log,
            "--url",
            server.Api.Url,
            "--json",
        ]);

        Assert.All(run.Json["results"]!.AsArray(), result =>
            Assert.Equal((true, 0), ((long)result!["calls"]! > 0, (int)result["errors"]!))
        );
    }

    public void Dispose() => channel.Dispose();

    private static GrpcChannel ChannelTo(TestServer target) =>
        GrpcChannel.ForAddress(target.GrpcUrl, new() { HttpHandler = new SocketsHttpHandler { UseProxy = false } });

    private static V1.BidRequest Auction(string campaign, double value) => new() { Campaign = campaign, Value = value };

    private static async Task<V1.BidsReply> NextAsync(AsyncDuplexStreamingCall<V1.BidsRequest, V1.BidsReply> stream)
    {
        Assert.True(await stream.ResponseStream.MoveNext().WaitAsync(TimeSpan.FromSeconds(30)));
        return stream.ResponseStream.Current;
    }
}

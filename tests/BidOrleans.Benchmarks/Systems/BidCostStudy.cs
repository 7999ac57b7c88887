using System.Diagnostics;
using System.Text;
using System.Text.Json;
using BidOrleans.Cli.Load;
using BidOrleans.Engine;
using BidOrleans.Gateway;
using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.Http;
using BidOrleans.Gateway.OpenRtb;
using BidOrleans.Gateway.Rpc;
using Google.Protobuf;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Hosting;
using static BidOrleans.Benchmarks.Markdown;

namespace BidOrleans.Benchmarks.Systems;

/// <summary>
/// Times each step of a bid on one thread of a running silo, with no network, and counts the bytes that it allocates.
/// </summary>
internal static class BidCostStudy
{
    private const int Auctions = 2000;
    private const int Rounds = 30;

    public static async Task RunAsync()
    {
        await using var app = await StartAsync();
        await TrainedCampaign.TrainAsync(app.Urls.Single());
        var steps = StepsOf(app.Services);

        // Steps take turns, and the first half of the rounds warms up.
        var costs = steps.Keys.ToDictionary(name => name, _ => new List<(double Micros, double Bytes)>());
        for (var round = 0; round < 2 * Rounds; round++)
        {
            foreach (var (name, step) in steps)
                costs[name].Add(Measure(step));
        }

        Table("Step", "µs", "Bytes");
        foreach (var (name, all) in costs)
        {
            var (micros, bytes) = all[Rounds..].Order().ElementAt(Rounds / 2);
            Row(name, $"{micros:0.0}", $"{bytes:N0}");
        }

        await app.StopAsync();
    }

    private static Dictionary<string, Action<int>> StepsOf(IServiceProvider services)
    {
        const string Id = TrainedCampaign.Id;
        var client = services.GetRequiredService<BidOrleansClient>();
        var engine = services.GetRequiredService<SiloEngine>();
        var handler = services.GetRequiredService<BidHandler>();
        var shader = services.GetRequiredService<Shader>();
        var traffic = TrainedCampaign.Traffic;
        var model = engine.Cache.Find(Id, minModelVersion: 0)!.Value.Snapshot;
        var rows = traffic.Rows[..Auctions];
        var auctions = Array.ConvertAll(rows, row => row.ToAuction(traffic.Columns));
        byte[][] json =
        [
            .. Enumerable.Range(0, Auctions).Select(i => Encoding.UTF8.GetBytes(TrainedCampaign.BodyOf(i))),
        ];
        var protobuf = Array.ConvertAll(rows, row => GrpcTarget.RequestOf(Id, row, traffic.Columns).ToByteArray());
        var requests = Array.ConvertAll(json, body =>
            RequestBody.Parse(body, WireJson.Default.AuctionBody).ToRequest()
        );
        var messages = Array.ConvertAll(requests, request => client.MessageOf(Id, request));
        var result = Now(handler.BidAsync(Id, requests[0], deadline: null));
        var openRtb = Encoding.UTF8.GetBytes(
            TrainedCampaign.ShadeBody(Environment.GetEnvironmentVariable("BIDORLEANS_BID_REQUEST"))
        );
        var exchange = services.GetRequiredService<GatewaySettings>().OpenRtb.Find(given: null);
        void Shade(bool writes)
        {
            using var document = RequestBody.ParseDocument(openRtb);
            var body = new Element(document);
            var call = new ShadeCall(
                body["request"],
                new(body["response"]),
                exchange,
                new(Role.Admin, Campaigns: null),
                "http://127.0.0.1:5080"
            );
            Now(new ValueTask<Decision[]>(shader.ShadeAsync(call, client.BidDeadline)));
            if (writes)
                call.Response.ToBytes();
        }

        return new()
        {
            ["Choose the price"] = i => model.Bid(auctions[i], new((ulong)i)),
            ["The engine's bid, with its ticket"] = i => Now(engine.LocalBids!.BidAsync(messages[i])),
            ["The client's bid, in the silo's process"] = i =>
                Now(new ValueTask<BidResult>(client.BidAsync(Id, requests[i]))),
            ["The gateway's bid, with its metrics"] = i => Now(handler.BidAsync(Id, requests[i], deadline: null)),
            ["Read JSON"] = i => RequestBody.Parse(json[i], WireJson.Default.AuctionBody).ToRequest(),
            ["Write JSON"] = _ => JsonSerializer.SerializeToUtf8Bytes(result, WireJson.Default.BidResult),
            ["Read Protobuf"] = i => RpcMessages.ToRequest(V1.BidRequest.Parser.ParseFrom(protobuf[i])),
            ["Write Protobuf"] = _ => RpcMessages.ToReply(result).ToByteArray(),
            ["OpenRTB: parse"] = _ => RequestBody.ParseDocument(openRtb).Dispose(),
            ["OpenRTB: parse and shade"] = _ => Shade(writes: false),
            ["OpenRTB: parse, shade and write"] = _ => Shade(writes: true),
        };
    }

    private static T Now<T>(ValueTask<T> call) =>
        call.IsCompletedSuccessfully ? call.Result : throw new InvalidOperationException("A warm bid had to wait.");

    private static (double Micros, double Bytes) Measure(Action<int> step)
    {
        var bytes = GC.GetAllocatedBytesForCurrentThread();
        var started = Stopwatch.GetTimestamp();
        for (var i = 0; i < Auctions; i++)
            step(i);
        return (
            Stopwatch.GetElapsedTime(started).TotalMicroseconds / Auctions,
            (double)(GC.GetAllocatedBytesForCurrentThread() - bytes) / Auctions
        );
    }

    private static async Task<WebApplication> StartAsync()
    {
        var builder = GatewayHost.CreateBuilder(
            "--urls=http://127.0.0.1:0",
            "--Logging:Console:LogLevel:Default=None",
            $"--BidOrleans:Data={Child.Scratch.NewPath()}",
            $"--BidOrleans:SiloPort={Cli.Replays.ThrowawaySilo.FreePort()}",
            "--BidOrleans:GatewayPort=0",
            "--BidOrleans:Postgres=",
            "--BidOrleans:AzureStorage="
        );
        builder.UseOrleans(silo => silo.AddBidOrleans(builder.Configuration));
        var app = builder.BuildGateway();
        await app.StartAsync();
        return app;
    }
}

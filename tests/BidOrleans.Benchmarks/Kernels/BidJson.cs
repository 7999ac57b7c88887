using System.Text.Json;
using BenchmarkDotNet.Attributes;
using BidOrleans.Cli;
using BidOrleans.Gateway.Http;

namespace BidOrleans.Benchmarks.Kernels;

/// <summary>Reading a bid's request and writing its answer.</summary>
public class BidJson
{
    private readonly JsonSerializerOptions reflecting = new(WireJson.Default.Options)
    {
        TypeInfoResolver = new System.Text.Json.Serialization.Metadata.DefaultJsonTypeInfoResolver(),
    };
    private readonly byte[] request = JsonSerializer.SerializeToUtf8Bytes(
        GatewayApi.ToJson(KernelStudy.Trial.Rows[0], KernelStudy.Trial.Columns)
    );
    private readonly BidResult result = new()
    {
        Bid = Math.PI,
        WinProbability = 1 / Math.E,
        ExpectedSurplus = Math.Tau,
        Ticket = new('t', 240),
    };

    [Benchmark(Baseline = true)]
    public (object?, byte[]) Generated() =>
        (
            JsonSerializer.Deserialize(request, WireJson.Default.AuctionBody),
            JsonSerializer.SerializeToUtf8Bytes(result, WireJson.Default.BidResult)
        );

    [Benchmark]
    public (object?, byte[]) Reflection() =>
        (
            JsonSerializer.Deserialize<AuctionBody>(request, reflecting),
            JsonSerializer.SerializeToUtf8Bytes(result, reflecting)
        );
}

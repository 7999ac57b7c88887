using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using BidOrleans.Cli.Load;
using BidOrleans.Evaluation.Markets;
using Perfolizer.Horology;

namespace BidOrleans.Benchmarks.Kernels;

/// <summary>The kernels under BenchmarkDotNet, with models trained on a log or on the load test's traffic.</summary>
internal static class KernelStudy
{
    public const int Calls = 1024;

    private static readonly Dictionary<PolicySettings, Snapshot> Snapshots = [];

    public static Auctions Trial { get; private set; } = null!;

    public static Auction[] Sample { get; private set; } = [];

    public static Task RunAsync(string[] logs)
    {
        var traffic = Traffic.Simulated(Market.Create("spikes", 1, 40_000), 40_000);
        Trial = logs is [var log, ..]
            ? Surplus.Trial.OfLog(log)
            : new([.. traffic.Rows], traffic.Columns, new() { Horizon = traffic.Rows.Length });
        Sample =
        [
            .. Trial
                .Rows.Select(row => row.ToAuction(Trial.Columns))
                .Where(auction => auction.IsWorthABid)
                .TakeLast(Calls),
        ];
        var job = Job
            .Default.WithToolchain(InProcessEmitToolchain.Instance)
            .WithIterationTime(TimeInterval.FromMilliseconds(150))
            .WithWarmupCount(6)
            .WithIterationCount(10);
        BenchmarkRunner.Run(
            [typeof(AutoBids), typeof(LargeModelBids), typeof(PaperBids), typeof(BidJson)],
            DefaultConfig
                .Instance.AddJob(job)
                .AddDiagnoser(MemoryDiagnoser.Default)
                .WithArtifactsPath(Child.Scratch.NewPath())
                .WithOptions(ConfigOptions.DisableLogFile)
        );
        return Task.CompletedTask;
    }

    public static Snapshot Train(string policy, string noise = "normal")
    {
        var settings = Trial.Known with { Policy = policy, Noise = noise };
        return Snapshots.TryGetValue(settings, out var trained)
            ? trained
            : Snapshots[settings] = (Trial with { Known = settings }).Train(policy).Snapshot;
    }
}

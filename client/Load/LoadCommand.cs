using BidOrleans.Cli.Servers;
using BidOrleans.Evaluation.Logs;
using BidOrleans.Evaluation.Markets;

namespace BidOrleans.Cli.Load;

internal sealed class LoadCommand
{
    private const int MaxAuctions = 40_000;
    private const int DefaultRate = 1000;
    private const double DefaultSeconds = 10;

    private readonly Option<string?> via = Flags.Choice(
        "--via",
        "How to reach the cluster. Default http.",
        ["http", "grpc", "orleans"]
    );
    private readonly Option<string?> grpcUrl = Flags.Text(
        "--grpc-url",
        "URL",
        "For --via grpc: one of the gateway's GrpcUrls."
    );
    private readonly Option<string?> work = Flags.Choice(
        "--work",
        "What each call does: one bid (the default), or one durable outcome.",
        ["bids", "outcomes"]
    );
    private readonly Option<int?> rate = Flags.Number<int>(
        "--rate",
        "Calls a second, sent on time however slow the answers. Default 1,000.",
        1,
        1_000_000
    );
    private readonly Option<int?> callers = Flags.Number<int>(
        "--callers",
        "Instead of --rate: this many callers, each as fast as it is answered, to find the most throughput.",
        1,
        1024
    );
    private readonly Option<double?> seconds = Flags.Number<double>(
        "--seconds",
        "How long to measure, after a warm-up. Default 10.",
        0.1,
        3600
    );
    private readonly Option<string?> against = Flags.Choice(
        "--against",
        "Take turns with a baseline: calls that do nothing; the same traffic with no campaign being fitted; or, via grpc, bids over HTTP.",
        ["empty", "no-fits", "http"]
    );
    private readonly Option<string?> log = Flags.Text(
        "--log",
        "FILE",
        "Train and bid on this auction log. Default: a simulated market with ten features."
    );
    private readonly Option<bool> json = Flags.Switch("--json", "Print the results as JSON.");
    private readonly GatewayFlags gateway = new();
    private readonly ServerFlags cluster = new(ServerFlags.GatewayPort);

    public static Command Create()
    {
        var load = new LoadCommand();
        var command = new ExampleCommand(
            "load",
            "Put a bounded load on a running cluster, with a campaign of its own that it trains first and deletes after.",
            "load --rate 5000 --seconds 30",
            "load --via orleans --callers 16 --against empty"
        );
        command.With([
            load.via,
            load.grpcUrl,
            load.work,
            load.rate,
            load.callers,
            load.seconds,
            load.against,
            load.log,
            load.json,
            .. load.gateway.All,
        ]);
        command.SetAction(load.RunAsync);
        return load.cluster.AddTo(command);
    }

    private async Task<int> RunAsync(ParseResult given, CancellationToken cancellation)
    {
        var settings = cluster.Settings(given);
        var isOutcomes = given.GetValue(work) == "outcomes";
        if (given.GetValue(rate) is not null && given.GetValue(callers) is not null)
            throw new UsageException("Give --rate or --callers, not both.");
        if (isOutcomes && given.GetValue(against) is not null)
            throw new UsageException("--against is for --work bids.");

        var isGrpc = given.GetValue(via) == "grpc";
        if (isGrpc ? isOutcomes : given.GetValue(against) == "http")
            throw new UsageException("--via grpc is for --work bids, and --against http is for --via grpc.");

        var traffic = ReadTraffic(given.GetValue(log));
        await using LoadTarget target = given.GetValue(via) switch
        {
            "orleans" => await OrleansTarget.ConnectAsync(
                [.. settings, .. gateway.KeyAsSettings(given)],
                traffic,
                cancellation
            ),
            "grpc" => new GrpcTarget(gateway.Connect(given), ReadGrpcUrl(given), traffic),
            _ => new HttpTarget(gateway.Connect(given), traffic),
        };
        var pace = new Pace(given.GetValue(rate) ?? DefaultRate, given.GetValue(callers));
        var duration = TimeSpan.FromSeconds(given.GetValue(seconds) ?? DefaultSeconds);

        var results = await new LoadTest(target, traffic, pace, duration, cancellation).RunAsync(
            isOutcomes,
            given.GetValue(against)
        );
        Print(results, given.GetValue(json));
        return results.TrueForAll(result => result.Calls > 0) ? 0 : 1;
    }

    private Uri ReadGrpcUrl(ParseResult given) =>
        Uri.TryCreate(given.GetValue(grpcUrl), UriKind.Absolute, out var url) && url.Scheme is "http" or "https"
            ? url
            : throw new UsageException("--via grpc needs --grpc-url, such as http://127.0.0.1:5090.");

    private static Traffic ReadTraffic(string? path)
    {
        if (path is null)
            return Traffic.Simulated(Market.Create("spikes", 1, MaxAuctions), MaxAuctions);
        using var file = LogFile.Open(path);
        var log = AuctionLog.Open(file, new());
        var traffic = new Traffic([.. log.Read().Where(row => row.Value > row.Floor).Take(MaxAuctions)], log.Columns);
        return traffic.Rows.Length >= 100
            ? traffic
            : throw new UsageException("--log must hold at least 100 auctions whose value is above the floor.");
    }

    private static void Print(List<LoadResult> results, bool asJson)
    {
        var ratio = results is [var measured, { Calls: > 0 } baseline]
            ? new { Throughput = measured.PerSecond / baseline.PerSecond, P99 = measured.P99Ms / baseline.P99Ms }
            : null;
        foreach (var result in results.Where(result => result.FirstError is not null))
            Console.Error.WriteLine($"warning: {result.Errors:N0} calls failed; the first: {result.FirstError}");
        if (asJson)
        {
            Terminal.WriteJson(new { results, ratio });
            return;
        }

        Terminal.WriteTable(
            ["Work", "Calls/s", "p50 ms", "p99 ms", "p99.9 ms", "Errors"],
            results.Select(result =>
                (string[])
                    [
                        result.Work,
                        $"{result.PerSecond:N0}",
                        $"{result.P50Ms:0.000}",
                        $"{result.P99Ms:0.000}",
                        $"{result.P999Ms:0.000}",
                        $"{result.Errors:N0}",
                    ]
            )
        );
        if (ratio is not null)
        {
            Console.WriteLine(
                $"Against the baseline: {100 * ratio.Throughput:0}% of its throughput, and {ratio.P99:0.00} times its p99."
            );
        }
    }
}

using System.Diagnostics;
using System.Text.Json.Nodes;
using BidOrleans.Cli.Replays;

namespace BidOrleans.Benchmarks;

/// <summary>One of our two programs, as a process. Settings are NAME=VALUE in its environment.</summary>
internal sealed class Child : IDisposable
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Process process;
    private readonly Task<string> output;
    private readonly Task<string> errors;

    public Child(string program, IEnumerable<string> args, params string[] settings)
    {
        var start = new ProcessStartInfo(
            "dotnet",
            args.Prepend(Path.Combine(AppContext.BaseDirectory, $"{program}.dll"))
        )
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (
            var name in start
                .Environment.Keys.Where(name => name.StartsWith("BidOrleans", StringComparison.OrdinalIgnoreCase))
                .ToList()
        )
        {
            start.Environment.Remove(name);
        }

        foreach (var setting in settings.Select(setting => setting.Split('=', 2)))
            start.Environment[setting[0]] = setting[1];
        process = Process.Start(start)!;
        output = process.StandardOutput.ReadToEndAsync();
        errors = process.StandardError.ReadToEndAsync();
    }

    public static ScratchFolder Scratch { get; } = new();

    public string Url { get; private init; } = "";

    public string GrpcUrl { get; private init; } = "";

    public int GatewayPort { get; private init; }

    /// <summary>For a silo: starts another on the same ports and folder.</summary>
    public Func<Task<Child>> StartAgainAsync { get; private init; } =
        () => throw new InvalidOperationException("This is not a silo.");

    public double Seconds => clock.Elapsed.TotalSeconds;

    public double PeakMegabytes { get; private set; }

    public static async Task<JsonNode> RunAsync(string[] args, params string[] settings)
    {
        using var child = new Child("bidorleans", [.. args, "--json"], settings);
        return await child.EndAsync();
    }

    /// <summary>A silo that is ready, on free ports and a new folder.</summary>
    public static Task<Child> StartSiloAsync(params string[] settings)
    {
        var url = $"http://127.0.0.1:{ThrowawaySilo.FreePort()}";
        var grpcUrl = $"http://127.0.0.1:{ThrowawaySilo.FreePort()}";
        var port = ThrowawaySilo.FreePort();
        string[] flags =
        [
            "--urls",
            url,
            "--grpc-urls",
            grpcUrl,
            "--data",
            Scratch.NewPath(),
            "--silo-port",
            $"{ThrowawaySilo.FreePort()}",
            "--gateway-port",
            $"{port}",
        ];
        return StartAsync();

        Task<Child> StartAsync() =>
            new Child("bidorleans-silo", flags, settings)
            {
                Url = url,
                GrpcUrl = grpcUrl,
                GatewayPort = port,
                StartAgainAsync = StartAsync,
            }.ReadyAsync();
    }

    /// <summary>For a silo: a gateway in front of it that is ready, on free ports.</summary>
    public Task<Child> StartGatewayAsync(params string[] settings)
    {
        var url = $"http://127.0.0.1:{ThrowawaySilo.FreePort()}";
        var grpcUrl = $"http://127.0.0.1:{ThrowawaySilo.FreePort()}";
        string[] flags = ["gateway", "--urls", url, "--grpc-urls", grpcUrl, "--gateway-port", $"{GatewayPort}"];
        return new Child("bidorleans", flags, settings) { Url = url, GrpcUrl = grpcUrl }.ReadyAsync();
    }

    public async Task<double> MetricAsync(string name) =>
        (await GetAsync("/metrics"))!
            .Split('\n')
            .Where(line => line.StartsWith(name, StringComparison.Ordinal))
            .Sum(line => double.Parse(line[(line.LastIndexOf('}') + 1)..].Trim().Split(' ')[0], null));

    public async Task<JsonNode> EndAsync()
    {
        while (!process.WaitForExit(20))
        {
            process.Refresh();
            try
            {
                PeakMegabytes = Math.Max(PeakMegabytes, process.PeakWorkingSet64 / 1e6);
            }
            catch (InvalidOperationException)
            {
                // It has just ended.
            }
        }

        clock.Stop();
        return process.ExitCode == 0
            ? JsonNode.Parse(await output)!
            : throw new InvalidOperationException(await errors);
    }

    /// <summary>Stops a silo as its operator would.</summary>
    public async Task StopAsync()
    {
        using var signal = Process.Start("sh", ["-c", $"kill -TERM {process.Id}"]);
        await process.WaitForExitAsync();
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }

    private async Task<Child> ReadyAsync()
    {
        while (await GetAsync("/health/ready") is null)
            await (process.HasExited ? throw new InvalidOperationException(await errors) : Task.Delay(20));
        return this;
    }

    private async Task<string?> GetAsync(string path)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        var answer = http.GetStringAsync(Url + path);
        await ((Task)answer).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return answer.IsCompletedSuccessfully ? answer.Result : null;
    }

    internal sealed class ScratchFolder : IDisposable
    {
        private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("bidorleans-bench-");

        public string NewPath() => Path.Combine(folder.FullName, $"{Guid.NewGuid():N}");

        public void Dispose() => folder.Delete(recursive: true);
    }
}

using System.Diagnostics;
using System.Text;
using BidOrleans.Cli.Replays;

namespace BidOrleans.Tests.Support;

/// <summary>A process that a test started. It is killed, by its id, when it is disposed.</summary>
internal sealed class Tool : IDisposable
{
    private readonly Process process;
    private readonly StringBuilder output = new();
    private readonly StringBuilder errors = new();

    public Tool(
        string program,
        IEnumerable<string> args,
        IReadOnlyDictionary<string, string>? environment = null,
        string? folder = null
    )
    {
        var isOurs = program.StartsWith("bidorleans", StringComparison.Ordinal);
        var start = new ProcessStartInfo(
            isOurs ? "dotnet" : program,
            isOurs ? args.Prepend(Path.Combine(AppContext.BaseDirectory, $"{program}.dll")) : args
        )
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder ?? AppContext.BaseDirectory,
        };

        // A developer's own settings must not point a test at a real cluster.
        foreach (
            var name in start
                .Environment.Keys.Where(name => name.StartsWith("BidOrleans", StringComparison.OrdinalIgnoreCase))
                .ToList()
        )
        {
            start.Environment.Remove(name);
        }

        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
            start.Environment[name] = value;
        process = Process.Start(start)!;
        process.OutputDataReceived += (_, line) => Append(output, line.Data);
        process.ErrorDataReceived += (_, line) => Append(errors, line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public bool HasExited => process.HasExited;

    public string Output => Text(output);

    public string Errors => Text(errors);

    public static Task<Ended> RunAsync(params string[] args) => new Tool("bidorleans", args).EndAsync();

    /// <summary>Flags for a silo on free loopback ports.</summary>
    public static string[] SiloFlags(string data, out string url)
    {
        url = $"http://127.0.0.1:{ThrowawaySilo.FreePort()}";
        return
        [
            "--urls",
            url,
            "--data",
            data,
            "--silo-port",
            $"{ThrowawaySilo.FreePort()}",
            "--gateway-port",
            $"{ThrowawaySilo.FreePort()}",
            "--BidOrleans:BidDeadlineMs=20000",
        ];
    }

    /// <summary>Sends <paramref name="input"/>, waits for the end, and disposes.</summary>
    public async Task<Ended> EndAsync(byte[]? input = null)
    {
        using (this)
        {
            await process.StandardInput.BaseStream.WriteAsync(input ?? []);
            process.StandardInput.Close();
            await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(4));
            return new(process.ExitCode, Output, Errors);
        }
    }

    public Task ReadyAsync(Api api) =>
        Wait.UntilAsync(
            async () =>
                HasExited
                    ? throw new InvalidOperationException($"It exited: {Output}{Errors}")
                    : await api.IsReadyAsync(),
            seconds: 180
        );

    public async Task SignalAsync(string signal) =>
        Assert.Equal(
            0,
            (await new Tool(Machine.Program("sh"), ["-c", $"kill -{signal} {process.Id}"]).EndAsync()).Status
        );

    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        if (!process.HasExited)
            Kill();
    }

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
            text.Append(line is null || text.Length > 20_000_000 ? "" : $"{line}\n");
    }

    private static string Text(StringBuilder text)
    {
        lock (text)
            return text.ToString();
    }
}

internal sealed record Ended(int Status, string Output, string Errors)
{
    public System.Text.Json.Nodes.JsonNode Json => System.Text.Json.Nodes.JsonNode.Parse(Succeeded().Output)!;

    public Ended Succeeded()
    {
        Assert.True(Status == 0, $"Exit status {Status}: {Output}{Errors}");
        return this;
    }

    /// <summary>One line on standard error that holds each piece, and nothing on standard output.</summary>
    public void AssertRefused(int status, params string[] pieces)
    {
        Assert.Equal((status, ""), (Status, Output));
        var line = Assert.Single(Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries));
        Assert.All(pieces, piece => Assert.Contains(piece, line));
    }
}

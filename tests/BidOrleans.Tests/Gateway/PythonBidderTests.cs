using System.Globalization;
using System.Text.RegularExpressions;
using BidOrleans.Cli.Replays;

namespace BidOrleans.Tests.Gateway;

/// <summary>Runs the bidder of docs/other-languages.md.</summary>
public sealed class PythonBidderTests : IDisposable
{
    private readonly Scratch scratch = new();

    [SkippableTheory]
    [InlineData("http")]
    [InlineData("grpc")]
    public async Task It_bids_and_sends_its_outcome_until_it_is_taken_and_skips_the_auction_with_no_silo(string scheme)
    {
        var python = Machine.PythonWithGrpc;
        var proto = Path.Combine(Machine.Repository, "proto");
        (
            await new Tool(
                Machine.Program("protoc"),
                [$"--python_out={scratch.Folder}", "-I", proto, "bidding.proto"]
            ).EndAsync()
        ).Succeeded();
        var page = await File.ReadAllTextAsync(Path.Combine(Machine.Repository, "docs", "other-languages.md"));
        var bidder = scratch.Write(
            "bidder.py",
            Regex.Match(page, "```python\n(.*?)```", RegexOptions.Singleline).Groups[1].Value
        );
        Tool Start(int port) =>
            new(
                python,
                [bidder, $"{scheme}://127.0.0.1:{port}"],
                new Dictionary<string, string> { ["no_proxy"] = "*", ["BID_SECONDS"] = "20" }
            );

        await using var server = await TestServer.StartAsync();
        await server.Client.PutCampaignAsync("spring-sale");
        server.Store.IsAway = true;
        var running = Start(new Uri(scheme == "http" ? server.Api.Url : server.GrpcUrl).Port);
        await Wait.ForAsync(
            () => server.Api.GetAsync("/metrics"),
            metrics => metrics.Text.Contains("status=\"503\"", StringComparison.Ordinal),
            seconds: 30
        );
        server.Store.IsAway = false;
        var paid = double.Parse((await running.EndAsync()).Succeeded().Output, CultureInfo.InvariantCulture);
        var alone = await Start(ThrowawaySilo.FreePort()).EndAsync();

        var status = await server.Client.GetCampaignAsync("spring-sale");
        Assert.Equal((1, paid), (status.Wins, status.Spend));
        Assert.Equal("None", alone.Succeeded().Output.Trim());
    }

    public void Dispose() => scratch.Dispose();
}

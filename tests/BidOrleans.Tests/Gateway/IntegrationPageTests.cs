using System.Text.RegularExpressions;
using Microsoft.Extensions.Hosting;

namespace BidOrleans.Tests.Gateway;

/// <summary>Runs the examples of docs/integration.md.</summary>
public class IntegrationPageTests(TestServer server) : IClassFixture<TestServer>
{
    private static readonly string Page = File.ReadAllText(Path.Combine(Machine.Repository, "docs", "integration.md"));

    [SkippableFact]
    public async Task The_curl_examples_run()
    {
        Array.ForEach(["curl", "jq"], name => Machine.Program(name));
        using var scratch = new Scratch();
        var script = string.Join('\n', Blocks("bash")).Replace("http://127.0.0.1:5080", server.Api.Url);

        (
            await new Tool(
                Machine.Program("bash"),
                ["-euo", "pipefail", "-c", script],
                new Dictionary<string, string> { ["no_proxy"] = "*" },
                scratch.Folder
            ).EndAsync()
        ).Succeeded();

        var status = await server.Client.GetCampaignAsync("spring-sale");
        Assert.Equal((2, 2), (status.Outcomes, status.Wins));
    }

    [Fact]
    public async Task The_csharp_example_runs()
    {
        string[] args =
        [
            $"--BidOrleans:GatewayPort={server.GatewayPort}",
            "--BidOrleans:Postgres=",
            "--BidOrleans:AzureStorage=",
            "--BidOrleans:BidDeadlineMs=20000",
            "--Logging:LogLevel:Default=None",
        ];

        var builder = Host.CreateApplicationBuilder(args);
        builder.Services.AddBidOrleansClient(builder.Configuration);
        using var host = builder.Build();
        await host.StartAsync();
        var shader = host.Services.GetRequiredService<BidOrleansClient>();

        await shader.PutCampaignAsync("summer-sale", new() { Cpm = true });
        var result = await shader.BidAsync(
            "summer-sale",
            new(4.2) { Floor = 0.5, Features = { { "site", "a.example" }, { "viewability", 0.7 } } }
        );
        if (result.Ticket is { } ticket)
            await shader.ReportAsync("summer-sale", new(ticket, Won: true));

        Console.WriteLine($"Bid {result.Bid}; wins so far: {(await shader.GetCampaignAsync("summer-sale")).Wins}");
        await host.StopAsync();

        var shown = Blocks("csharp")[0];
        var here = File.ReadAllText(
            Path.Combine(Machine.Repository, "tests", "BidOrleans.Tests", "Gateway", "IntegrationPageTests.cs")
        );
        Assert.Contains(
            shown[shown.IndexOf("var builder", StringComparison.Ordinal)..],
            here.Replace("\n        ", "\n")
        );
        Assert.Equal(1, (await server.Client.GetCampaignAsync("summer-sale")).Wins);
    }

    private static string[] Blocks(string language) =>
        [
            .. Regex
                .Matches(Page, $"```{language}\n(.*?)```", RegexOptions.Singleline)
                .Select(match => match.Groups[1].Value),
        ];
}

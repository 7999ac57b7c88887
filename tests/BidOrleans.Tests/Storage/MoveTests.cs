using System.Text.RegularExpressions;
using Npgsql;

namespace BidOrleans.Tests.Storage;

/// <summary>The manual's ways to take campaigns from one store to another.</summary>
public sealed class MoveTests : IDisposable
{
    private readonly Scratch scratch = new();

    /// <summary>
    /// The route takes each step from one kind of store to another once. All have the same ticket key.
    /// </summary>
    [SkippableFact]
    public async Task A_campaign_moves_between_any_two_stores_with_its_model_its_budget_and_its_tickets_in_flight()
    {
        const string Campaign = "moving";
        StoreKind[] route =
        [
            StoreKind.Embedded,
            StoreKind.Postgres,
            StoreKind.Azure,
            StoreKind.Embedded,
            StoreKind.Azure,
            StoreKind.Postgres,
            StoreKind.Embedded,
        ];
        var deployments = route
            .Select(store =>
                (string[])[.. Stores.NewDeployment(store), $"TicketKey={Convert.ToBase64String(new byte[32])}"]
            )
            .ToList();
        List<Outcome> outcomes;
        CampaignStatus before;
        await using (var first = await TestServer.StartAsync(deployments[0]))
        {
            await first.Client.PutCampaignAsync(
                Campaign,
                new()
                {
                    Cpm = false,
                    Budget = new() { Total = 1e6 },
                }
            );
            outcomes = await first.Client.OutcomesOfAsync(Campaign, 600);
            await first.Client.ReportManyAsync(Campaign, outcomes[..500]);
            before = await ExportAsync(first);
        }

        foreach (var settings in deployments[1..])
        {
            await using var server = await TestServer.StartAsync(settings);
            (
                await Tool.RunAsync("campaign", "import", Campaign, scratch["export.jsonl.gz"], "--url", server.Api.Url)
            ).Succeeded();

            var counted = (int)before.Outcomes;
            Assert.Equal(Figures(before), Figures(await server.Client.GetCampaignAsync(Campaign)));
            Assert.Equivalent(
                new Receipt(10, counted, []),
                await server.Client.ReportManyAsync(Campaign, outcomes[..(counted + 10)])
            );
            before = await ExportAsync(server);
        }

        Assert.Equal((560, 0), (before.Outcomes, before.FailedFits));
        Assert.InRange(before.ModelVersion, 1, long.MaxValue);

        static object Figures(CampaignStatus status) =>
            (status.Settings, status.Outcomes, status.Wins, status.Spend, status.Budget!.Spent, status.ModelVersion);

        async Task<CampaignStatus> ExportAsync(TestServer server)
        {
            var status = await server.Client.CatchUpAsync(Campaign);
            File.Delete(scratch["export.jsonl.gz"]);
            await using var file = new System.IO.Compression.GZipStream(
                File.Create(scratch["export.jsonl.gz"]),
                System.IO.Compression.CompressionMode.Compress
            );
            await server.Client.ExportCampaignAsync(Campaign, file);
            return status;
        }
    }

    [SkippableFact]
    public async Task The_documented_backup_of_postgres_finishes_under_traffic_and_opens_whole_on_another_server()
    {
        var deployment = Stores.NewName();
        await using var spare = await PostgresServer.CreateAsync();
        await using var server = await TestServer.StartAsync(
            $"Postgres={Machine.Postgres}",
            $"Deployment={deployment}"
        );
        var campaign = await server.Client.NewCampaignAsync();
        var before = await server.Client.TeachAsync(campaign, 5000);
        var outcomes = await server.Client.OutcomesOfAsync(campaign, 2);
        await server.Client.ReportManyAsync(campaign, outcomes[..1]);

        var backup = RunDocumentedAsync("pg_dump", Machine.Postgres, deployment);
        await Wait.UntilAsync(async () =>
        {
            await server.Client.ReportManyAsync(campaign, await server.Client.OutcomesOfAsync(campaign, 1));
            return backup.IsCompleted;
        });
        await backup;
        await RunDocumentedAsync("pg_restore", spare.ConnectionString, deployment);

        Assert.Equal("0", await spare.SqlAsync($"SELECT count(*) FROM bidorleans_{deployment}.silos"));
        await using var copy = await TestServer.StartAsync(
            $"Postgres={spare.ConnectionString}",
            $"Deployment={deployment}"
        );
        Assert.InRange((await copy.Client.GetCampaignAsync(campaign)).Outcomes, 5001, long.MaxValue);
        Assert.InRange((await copy.Client.BidAsync(campaign, new(1))).ModelVersion, before.ModelVersion, long.MaxValue);
        Assert.Equivalent(new Receipt(1, 1, []), await copy.Client.ReportManyAsync(campaign, outcomes));
        Assert.Equal(0, (await copy.Client.TeachAsync(campaign, 3000)).FailedFits);
    }

    public void Dispose() => scratch.Dispose();

    private async Task RunDocumentedAsync(string program, string connectionString, string deployment)
    {
        var manual = await File.ReadAllTextAsync(Path.Combine(Machine.Repository, "docs", "deployment.md"));
        var command = Assert.Single(Regex.Matches(manual, $"^{program} .*$", RegexOptions.Multiline)).Value;
        var connection = new NpgsqlConnectionStringBuilder(connectionString);
        var environment = new Dictionary<string, string>
        {
            ["DATABASE"] = $"postgresql://{connection.Username}@{connection.Host}/{connection.Database}",
            ["PGPASSWORD"] = connection.Password!,
        };
        string[] args = ["-c", command.Replace("bidorleans_default", $"bidorleans_{deployment}")];
        (await new Tool(Machine.Program("sh"), args, environment, scratch.Folder).EndAsync()).Succeeded();
    }
}

using System.IO.Compression;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Specialized;
using Npgsql;

namespace BidOrleans.Tests.Releases;

/// <summary>
/// What the real silo of 0.3.0 left in one store, and what it said of it. Data/README.md says what that holds. Each
/// copy is a new deployment, and is loaded with the store's own client, so none of today's code has touched it.
/// </summary>
/// <remarks>
/// The list of silos is left out, as it is from a backup. It names the killed silo as active, so a new one would call
/// its port, and whether it then waits would depend on this machine's date.
/// </remarks>
internal sealed class ReleaseFixture : IDisposable
{
    private const string OldDeployment = "release030";

    private readonly Scratch scratch = new();

    private ReleaseFixture(StoreKind store)
    {
        ZipFile.ExtractToDirectory(Machine.DataFile("release-0.3.0.zip"), scratch.Folder);
        Then = Read<RecordedRun>($"{store.ToString().ToLowerInvariant()}.json");
    }

    public RecordedRun Then { get; }

    /// <summary>The settings of a silo that opens this copy, as NAME=VALUE.</summary>
    public string[] Settings { get; private set; } = [];

    public string Deployment { get; } = Stores.NewName();

    /// <summary>The path of one of the archive's entries.</summary>
    public string this[string entry] => scratch[entry];

    public static async Task<ReleaseFixture> LoadAsync(StoreKind store)
    {
        // A test that must be skipped is skipped here, before there is anything to clear up.
        var server = store switch
        {
            StoreKind.Postgres => Machine.Postgres,
            StoreKind.Azure => Machine.Azurite,
            _ => "",
        };
        var fixture = new ReleaseFixture(store);
        try
        {
            fixture.Settings = store switch
            {
                StoreKind.Postgres => await fixture.FillPostgresAsync(server),
                StoreKind.Azure => await fixture.FillAzureAsync(server),
                _ => [$"Data={fixture["embedded"]}"],
            };
            return fixture;
        }
        catch
        {
            fixture.Dispose();
            throw;
        }
    }

    /// <summary>An empty embedded store with the old ticket key, for <see cref="RestoreAsync"/> to fill.</summary>
    public static ReleaseFixture ForExports()
    {
        var fixture = new ReleaseFixture(StoreKind.Embedded);
        fixture.Settings = [$"TicketKey={fixture.Then.TicketKey}"];
        return fixture;
    }

    /// <summary>Starts a silo a second after the old one was killed, so that its tickets are still good.</summary>
    public Task<TestServer> StartAsync(params string[] settings) =>
        TestServer.StartAtAsync(Then.At.AddSeconds(1), [.. Settings, .. settings]);

    /// <summary>
    /// Starts a silo that does not see the old campaigns, so that a test can run their migration itself.
    /// </summary>
    public Task<TestServer> StartUnmigratedAsync() =>
        TestServer.StartAtAsync(Then.At.AddSeconds(1), Settings, hidden: "catalog/");

    public async Task RestoreAsync(Api api, RecordedCampaign campaign)
    {
        var export = await File.ReadAllBytesAsync(scratch[$"exports/{campaign.Id}.jsonl"]);
        var answer = await api.PostAsync($"{campaign.Path}/restore?paused=false", export);
        Assert.True(answer.Status < 300, answer.Text);
    }

    public void Dispose() => scratch.Dispose();

    private T Read<T>(string entry) =>
        JsonSerializer.Deserialize<T>(File.ReadAllText(scratch[entry]), JsonSerializerOptions.Web)!;

    private string RowsIn(string entry) =>
        File.ReadAllText(scratch[entry]).Replace(OldDeployment, Deployment, StringComparison.Ordinal);

    private async Task<string[]> FillPostgresAsync(string server)
    {
        await using var connection = new NpgsqlConnection($"{server};Pooling=false");
        await connection.OpenAsync();
        await RunAsync($"CREATE SCHEMA bidorleans_{Deployment}; SET search_path = bidorleans_{Deployment}");
        foreach (var script in (string[])["store.sql", "membership.sql", "reminders.sql"])
            await RunAsync(Encoding.UTF8.GetString(Machine.Unpack("postgres-schema-1.zip", script)));
        foreach (var table in (string[])["version", "log", "files", "states", "reminders"])
        {
            await RunAsync(
                $"INSERT INTO {table} SELECT * FROM json_populate_recordset(NULL::{table}, $1::json)",
                RowsIn($"postgres/{table}.json")
            );
        }

        await RunAsync("SELECT setval('reminder_versions', max(version)) FROM reminders");
        return [$"Postgres={server}", $"Deployment={Deployment}"];

        async Task RunAsync(string sql, string? parameter = null)
        {
            await using var command = new NpgsqlCommand(sql, connection);
            if (parameter is not null)
                command.Parameters.Add(new() { Value = parameter });
            await command.ExecuteNonQueryAsync();
        }
    }

    private async Task<string[]> FillAzureAsync(string server)
    {
        var container = new BlobContainerClient(server, $"bidorleans-{Deployment}");
        await container.CreateAsync();
        var files = new DirectoryInfo(scratch["blobs"]).GetFiles("*", SearchOption.AllDirectories);
        await Parallel.ForEachAsync(files, async (file, cancellation) =>
        {
            var name = Uri.UnescapeDataString(file.Name);
            await using var content = file.OpenRead();
            if (file.Directory!.Name == "AppendBlob")
            {
                var blob = container.GetAppendBlobClient(name);
                await blob.CreateAsync(cancellationToken: cancellation);
                await blob.AppendBlockAsync(content, cancellationToken: cancellation);
            }
            else
            {
                await container.GetBlobClient(name).UploadAsync(content, cancellation);
            }
        });

        var reminders = new TableClient(server, $"bidorleans{Deployment}reminders");
        await reminders.CreateAsync();
        var rows = RowsIn($"tables/bidorleans{OldDeployment}reminders.json");
        foreach (var row in JsonSerializer.Deserialize<Dictionary<string, string>[]>(rows)!)
        {
            await reminders.AddEntityAsync(
                new TableEntity(row.ToDictionary(cell => cell.Key, object (cell) => cell.Value))
            );
        }

        return [$"AzureStorage={server}", $"Deployment={Deployment}"];
    }
}

/// <summary>One run of the old silo, which was killed at <paramref name="At"/>.</summary>
internal sealed record RecordedRun(DateTimeOffset At, string TicketKey, RecordedCampaign[] Campaigns)
{
    public RecordedCampaign this[string id] => Campaigns.Single(campaign => campaign.Id == id);
}

/// <summary>The old silo's last answers for a campaign, as JSON, so that today's types cannot bend them.</summary>
internal sealed record RecordedCampaign(
    JsonObject Status,
    JsonObject Days,
    JsonObject Changes,
    JsonArray Adjustments,
    JsonObject History,
    RecordedBid[] Bids,
    RecordedOutcome[] Outcomes
)
{
    public string Id => (string)Status["id"]!;

    public string Path => $"/v1/campaigns/{Id}";
}

internal sealed record RecordedBid(JsonObject Request, JsonObject Result);

/// <summary>
/// What became of a bid, and whether the old silo was told. The cost is the money that its win spends. A win that was
/// to be billed has a bill that is <c>billed</c>, <c>awaited</c> or <c>released</c>.
/// </summary>
internal sealed record RecordedOutcome(
    string Ticket,
    bool Won,
    double MinToWin,
    bool Reported,
    double Bid,
    double Cost,
    string? Exchange,
    string? Bill
);

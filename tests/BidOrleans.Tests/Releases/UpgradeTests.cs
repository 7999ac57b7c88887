using System.IO.Compression;
using System.Text.Json;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Specialized;
using BidOrleans.Messages;
using BidOrleans.Storage.Embedded;

namespace BidOrleans.Tests.Releases;

/// <summary>
/// The manual's steps for an upgrade, from what the real silo of 0.2.0 left behind. Data/README.md says what the
/// fixture holds. Each silo here starts at the time that the old one stopped, so its tickets are still good.
/// </summary>
public sealed class UpgradeTests : IDisposable
{
    private const string Campaign = "/v1/campaigns/old";

    /// <summary>0.2.0 refuses a store whose mark is above this.</summary>
    private const int OldFormat = 2;

    /// <summary>The old silo's, which is in the names of its container and tables, and in their rows.</summary>
    private const string Deployment = "upgrade";

    private readonly Scratch scratch = new();

    public UpgradeTests() => ZipFile.ExtractToDirectory(Machine.DataFile("release-0.2.0.zip"), scratch.Folder);

    [Fact]
    public Task A_new_silo_goes_on_from_an_old_ones_embedded_store_and_marks_it_as_newer() =>
        AssertUpgradesAsync("embedded", [$"Data={scratch["embedded"]}"], () =>
        {
            using var session = new SqliteSession(Path.Combine(scratch["embedded"], SqliteDatabase.FileName));
            return Task.FromResult(Assert.Single(session.Query("PRAGMA user_version", row => row.GetInt32(0))));
        });

    [SkippableFact]
    public async Task A_new_silo_goes_on_from_an_old_ones_azure_container_and_tables_and_marks_them_as_newer()
    {
        var mark = (await LoadContainerAsync()).GetBlobClient("format");
        await LoadTablesAsync();

        await AssertUpgradesAsync("azure", [$"AzureStorage={Machine.Azurite}", $"Deployment={Deployment}"], async () =>
            (await mark.DownloadContentAsync()).Value.Content.ToObjectFromJson<int>()
        );
    }

    [SkippableFact]
    public async Task An_old_silos_campaign_moves_to_postgres_with_its_tickets_in_flight()
    {
        var then = Expected("export");
        await using var server = await TestServer.StartAtAsync(
            then.At,
            [.. Stores.NewDeployment(StoreKind.Postgres), $"TicketKey={Convert.ToBase64String(new byte[32])}"]
        );

        (
            await Tool.RunAsync("campaign", "import", "old", scratch["old.jsonl.gz"], "--url", server.Api.Url)
        ).Succeeded();

        await AssertGoesOnAsync(server.Api, then);
    }

    public void Dispose() => scratch.Dispose();

    /// <summary>The old silo made 300 bids, and heard of 250.</summary>
    private static async Task AssertGoesOnAsync(Api api, Truth then)
    {
        var now = (await api.GetAsync(Campaign)).As<CampaignStatus>();
        var bid = (await api.PostAsync($"{Campaign}/bids", new { value = 1 })).As<BidResult>();

        Assert.Equal((250, then.Status.Wins, then.Status.Spend), (now.Outcomes, now.Wins, now.Spend));
        Assert.Equal(then.Status.Spend, now.Budget!.Spent, 1e-9);
        Assert.InRange(bid.ModelVersion, then.Status.ModelVersion, long.MaxValue);
        Assert.Equivalent(
            new Receipt(50, 250, []),
            (await api.PostAsync($"{Campaign}/outcomes", then.Outcomes)).As<Receipt>()
        );
    }

    private async Task AssertUpgradesAsync(string run, string[] settings, Func<Task<int>> readMark)
    {
        var then = Expected(run);
        Assert.Equal(OldFormat, await readMark());

        await using (var server = await TestServer.StartAtAsync(then.At, settings))
            await AssertGoesOnAsync(server.Api, then);

        Assert.Equal(StoredFormat.Current, await readMark());
    }

    private Truth Expected(string run) =>
        JsonSerializer.Deserialize<Truth>(File.ReadAllText(scratch[$"{run}.json"]), JsonSerializerOptions.Web)!;

    /// <summary>Its name is fixed, as are the tables', so it replaces what an earlier run left.</summary>
    private async Task<BlobContainerClient> LoadContainerAsync()
    {
        var folder = Assert.Single(new DirectoryInfo(scratch["blobs"]).GetDirectories());
        var container = new BlobContainerClient(Machine.Azurite, folder.Name);
        await container.DeleteIfExistsAsync();
        await container.CreateAsync();
        foreach (var file in folder.GetFiles("*", SearchOption.AllDirectories))
        {
            var name = Uri.UnescapeDataString(file.Name);
            await using var blob = await (
                file.Directory!.Name == "AppendBlob"
                    ? container.GetAppendBlobClient(name).OpenWriteAsync(true)
                    : container.GetBlobClient(name).OpenWriteAsync(true)
            );
            await blob.WriteAsync(await File.ReadAllBytesAsync(file.FullName));
        }

        return container;
    }

    private async Task LoadTablesAsync()
    {
        foreach (var file in Directory.GetFiles(scratch["tables"]))
        {
            var table = new TableClient(Machine.Azurite, Path.GetFileNameWithoutExtension(file));
            await table.DeleteAsync();
            await table.CreateAsync();
            var rows = JsonSerializer.Deserialize<Dictionary<string, string>[]>(await File.ReadAllTextAsync(file))!;
            foreach (var row in rows)
            {
                await table.AddEntityAsync(
                    new TableEntity(row.ToDictionary(cell => cell.Key, object (cell) => cell.Value))
                );
            }
        }
    }

    private sealed record Truth(DateTimeOffset At, Figures Status, JsonElement Outcomes);

    private sealed record Figures(long Wins, double Spend, long ModelVersion);
}

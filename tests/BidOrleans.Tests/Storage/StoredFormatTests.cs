using System.Globalization;
using System.IO.Compression;
using System.Text.Json;
using System.Text.RegularExpressions;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Specialized;
using BidOrleans.Messages;
using BidOrleans.Storage.Embedded;
using BidOrleans.Storage.Postgres;

namespace BidOrleans.Tests.Storage;

/// <summary>
/// Data/format-N.zip holds a small embedded store, an Azure container and exports, as format N wrote them, and what was
/// true of them then. Every later release must open each one. They are never rewritten: a new format adds one, by
/// running these tests with BIDORLEANS_WRITE_FORMAT=1.
/// </summary>
public sealed class StoredFormatTests : IDisposable
{
    private static readonly BidRequest Probe = new(3)
    {
        Floor = 0.25,
        Features =
        {
            { "site", "site1.example" },
            { "size", "300x250" },
            { "viewability", 0.9 },
        },
        AuctionId = "probe",
    };

    private static readonly JsonSerializerOptions WithFields = new() { IncludeFields = true };

    private readonly Scratch scratch = new();

    public static TheoryData<int> Formats => [1, 2, 5, StoredFormat.Current];

    [Theory, MemberData(nameof(Formats))]
    public async Task An_embedded_store_opens_whole(int format)
    {
        await UnpackAsync(format);

        await AssertWholeAsync(format, "embedded", [$"Data={scratch["embedded"]}"]);
    }

    [SkippableTheory, MemberData(nameof(Formats))]
    public async Task An_azure_container_opens_whole(int format)
    {
        var (settings, container) = NewDeployment();
        await UnpackAsync(format);
        await container.CreateAsync();
        foreach (var file in Directory.GetFiles(scratch["azure"]))
        {
            var name = Uri.UnescapeDataString(Path.GetFileName(file));
            await using var blob = await (
                name.Contains("/log/", StringComparison.Ordinal)
                    ? container.GetAppendBlobClient(name).OpenWriteAsync(true)
                    : container.GetBlobClient(name).OpenWriteAsync(true)
            );
            await blob.WriteAsync(await File.ReadAllBytesAsync(file));
        }

        await AssertWholeAsync(format, "azure", settings);
    }

    [SkippableTheory, MemberData(nameof(Formats))]
    public async Task A_postgres_schema_of_each_version_opens_whole(int format)
    {
        await UnpackAsync(format);
        for (var version = 1; version <= PostgresSchema.Version; version++)
        {
            var deployment = Stores.NewName();
            using var pool = Stores.Pool(Machine.Postgres, deployment);
            await PostgresFixture.LoadAsync(
                pool,
                version,
                format,
                Path.Combine(scratch["embedded"], SqliteDatabase.FileName)
            );

            await AssertWholeAsync(format, "embedded", [$"Postgres={Machine.Postgres}", $"Deployment={deployment}"]);
            Assert.Equal(StoredFormat.Current, await pool.OneAsync<int>("SELECT format FROM version"));
        }
    }

    [Fact]
    public void The_postgres_schema_cannot_change_without_a_new_version()
    {
        foreach (var name in PostgresSchema.Scripts)
        {
            using var script = new StreamReader(typeof(PostgresSchema).Assembly.GetManifestResourceStream(name)!);
            Assert.Equal(
                PostgresFixture.Script(PostgresSchema.Version, name),
                script.ReadToEnd().ReplaceLineEndings("\n")
            );
        }
    }

    [Theory, MemberData(nameof(Formats))]
    public Task An_export_loads_whole(int format) => AssertExportsLoadAsync(format, StoreKind.Embedded);

    [SkippableTheory, MemberData(nameof(Formats))]
    public Task An_export_loads_whole_into_postgres(int format) => AssertExportsLoadAsync(format, StoreKind.Postgres);

    public void Dispose() => scratch.Dispose();

    private async Task AssertExportsLoadAsync(int format, StoreKind store)
    {
        await UnpackAsync(format);
        await using var server = await TestServer.StartAtAsync(Expected("embedded").At, Stores.NewDeployment(store));
        foreach (var campaign in Expected("embedded").Campaigns)
        {
            var restored = await server.Api.PostAsync(
                $"/v1/campaigns/{campaign.Status.Id}/restore?paused=false",
                await File.ReadAllBytesAsync(scratch[$"{campaign.Status.Id}.jsonl"])
            );
            await AssertSameDaysAsync(campaign, server.Client);
            AssertSame(
                format,
                campaign,
                restored.As<CampaignStatus>(),
                await server.Client.BidAsync(campaign.Status.Id, Probe)
            );
        }
    }

    private static (string[] Settings, BlobContainerClient Container) NewDeployment() =>
        $"t{Random.Shared.Next()}" is var name
            ? ([$"AzureStorage={Machine.Azurite}", $"Deployment={name}"], new(Machine.Azurite, $"bidorleans-{name}"))
            : default;

    /// <summary>Earlier formats summed money in doubles, so their figures are right to about twelve digits.</summary>
    private static void AssertAlike<T>(T then, T now)
    {
        static string Rounded(T figures) =>
            Regex.Replace(JsonSerializer.Serialize(figures, WithFields), @"\d+\.\d+", number =>
                $"{double.Parse(number.Value, CultureInfo.InvariantCulture):G10}"
            );

        Assert.Equal(Rounded(then), Rounded(now));
    }

    private static void AssertSame(int format, Campaign then, CampaignStatus now, BidResult bid)
    {
        var isRefitted = format == 1 && now.Settings.Policy == "auto";
        // A market that is restored from one of its members has not yet been fitted.
        var lastFit = now.Settings.Market is null ? then.Status.LastFit : now.LastFit;
        Assert.Equal(
            then.Status with
            {
                Warnings = now.Warnings,
                WarningCodes = now.WarningCodes,
                Features = now.Features,
                Notices = now.Notices,

                LastFit = lastFit,
                Budget = now.Budget,
                LastBidAt = now.LastBidAt,
                Return = now.Return,
                Spend = now.Spend,
                Surplus = now.Surplus,
                Holdout = now.Holdout,
                Model = isRefitted ? now.Model : then.Status.Model,
            },
            now
        );
        AssertAlike(then.Status.Holdout, now.Holdout);
        AssertAlike(
            (then.Status.Spend, then.Status.Surplus, then.Status.Return ?? now.Return),
            (now.Spend, now.Surplus, now.Return)
        );
        Assert.Equal(then.Bid, bid.Bid!.Value, isRefitted ? 0.25 * then.Bid : 1e-3);
        if (then.Status.Budget is not { } budget)
            return;

        // A silo that stops gives back what it has not bid. The probe's bid was still in flight, unless its wait was
        // over. After a restart, the bids that are unconfirmed may be waited for again.
        AssertAlike((budget.Spent, budget.Unconfirmed), (now.Budget!.Spent, now.Budget.Unconfirmed));
        Assert.InRange(
            now.Budget.Reserved,
            Math.Min(then.Bid, budget.Reserved),
            budget.Reserved + budget.Unconfirmed + 1e-9
        );
    }

    private static async Task AssertSameDaysAsync(Campaign then, BidOrleansClient client)
    {
        var now = await client.ListDaysAsync(then.Status.Id);
        if (then.Days is not null)
            AssertAlike(then.Days.Days, now.Days);
    }

    private Truth Expected(string store) =>
        JsonSerializer.Deserialize<Truth>(File.ReadAllText(scratch[$"{store}.json"]))!;

    private async Task AssertWholeAsync(int format, string store, string[] settings)
    {
        var truth = Expected(store);
        await using var server = await TestServer.StartAtAsync(truth.At, settings);

        Assert.Equal(truth.Campaigns.Length, (await server.Client.ListCampaignsAsync()).Campaigns.Count);
        foreach (var campaign in truth.Campaigns)
        {
            var id = campaign.Status.Id;
            await AssertSameDaysAsync(campaign, server.Client);
            Assert.Equal(
                JsonSerializer.Serialize(campaign.Changes ?? new([], Next: null)),
                JsonSerializer.Serialize(await server.Client.ListChangesAsync(id))
            );
            AssertSame(
                format,
                campaign,
                await server.Client.GetCampaignAsync(id),
                await server.Client.BidAsync(id, Probe)
            );
            Assert.Equivalent(
                new Receipt(1, 1, []),
                await server.Client.ReportManyAsync(id, [campaign.Counted, campaign.InFlight])
            );
            await server.Client.TeachAsync(id, 400);
            var later = await Wait.ForAsync(
                () => server.Client.CatchUpAsync(id),
                status => status.FittedOutcomes > campaign.Status.FittedOutcomes,
                seconds: 30
            );
            Assert.Equal(0, later.FailedFits);
        }
    }

    private async Task UnpackAsync(int format)
    {
        var archive = Machine.DataFile($"format-{format}.zip");
        if (
            !File.Exists(archive)
            && format == StoredFormat.Current
            && Environment.GetEnvironmentVariable("BIDORLEANS_WRITE_FORMAT") == "1"
        )
        {
            await WriteAsync(archive);
        }

        await ZipFile.ExtractToDirectoryAsync(archive, scratch.Folder, overwriteFiles: true);
    }

    private async Task WriteAsync(string archive)
    {
        var (azure, container) = NewDeployment();
        await FillAsync("azure", azure);
        Directory.CreateDirectory(scratch["azure"]);
        await foreach (var blob in container.GetBlobsAsync())
        {
            await container
                .GetBlobClient(blob.Name)
                .DownloadToAsync(Path.Combine(scratch["azure"], Uri.EscapeDataString(blob.Name)));
        }

        await FillAsync("embedded", [$"Data={scratch["embedded"]}"]);
        Assert.True(File.Exists(Path.Combine(scratch["embedded"], SqliteDatabase.FileName)));
        await ZipFile.CreateFromDirectoryAsync(
            scratch.Folder,
            archive,
            CompressionLevel.SmallestSize,
            includeBaseDirectory: false
        );
    }

    /// <summary>The bounds are small, so that the store holds checkpoints of ledgers and files of wins too.</summary>
    private async Task FillAsync(string store, string[] settings)
    {
        await using var server = await TestServer.StartAsync([
            .. settings,
            "MaxWinsInMemory=100",
            "LedgerCheckpointKilobytes=8",
        ]);
        var usual = new CampaignSettings { Horizon = 900, FallbackFactor = 0.5 };
        Campaign[] campaigns =
        [
            await FillAsync(server, "auto", usual),
            await FillAsync(server, "known-noise", usual with { Policy = "known-noise" }),
            await FillAsync(server, "log-concave", usual with { Policy = "log-concave" }),
            await FillAsync(
                server,
                "budget",
                usual with
                {
                    Cpm = false,
                    Budget = new() { Total = 1e6 },
                }
            ),
            await FillAsync(
                server,
                "holdout",
                usual with
                {
                    Holdout = new() { Share = 0.01, Factor = 0.8 },
                }
            ),
            await FillAsync(
                server,
                "shadow",
                usual with
                {
                    Holdout = new() { Share = 1, Factor = 0.8 },
                }
            ),
            await FillAsync(
                server,
                "target",
                usual with
                {
                    Cpm = false,
                    Budget = new() { Total = 1e6, Reserve = "expected" },
                    TargetReturn = 1.5,
                    Holdout = new() { Share = 0.2, Factor = 0.8 },
                }
            ),
            await FillAsync(server, "member", usual with { Market = "shared" }),
            await FillAsync(server, "silent", usual with { LossAfterSeconds = 1 }),
        ];
        scratch.Write($"{store}.json", JsonSerializer.Serialize(new Truth(DateTimeOffset.UtcNow, campaigns)));
    }

    private async Task<Campaign> FillAsync(TestServer server, string id, CampaignSettings settings)
    {
        var client = server.Client;
        await client.As("writer").PutCampaignAsync(id, settings);
        var outcomes = await client.OutcomesOfAsync(id, Auctions.Of("display", 250));
        var overridden = outcomes.Find(outcome => outcome.Won)! with { Won = false, MinToWin = null };
        await client.ReportManyAsync(id, [overridden, .. outcomes[..^1]]);
        await Task.Delay(TimeSpan.FromSeconds(2 * (settings.LossAfterSeconds ?? 0)));
        var version = (await client.CatchUpAsync(id)).ModelVersion;
        var bid = await client.BidAsync(id, Probe with { MinModelVersion = version });
        await Task.Delay(TimeSpan.FromSeconds(settings.Budget is null ? 2 : 12));
        scratch.Write($"{id}.jsonl", (await server.Api.GetAsync($"/v1/campaigns/{id}/export")).Text);
        return new(await client.GetCampaignAsync(id), bid.Bid!.Value, Counted: outcomes[0], InFlight: outcomes[^1])
        {
            Days = await client.ListDaysAsync(id),
            Changes = await client.ListChangesAsync(id),
        };
    }

    private sealed record Truth(DateTimeOffset At, Campaign[] Campaigns);

    private sealed record Campaign(CampaignStatus Status, double Bid, Outcome Counted, Outcome InFlight)
    {
        /// <summary>Since format 5, as are the changes.</summary>
        public CampaignDays? Days { get; init; }

        public ChangePage? Changes { get; init; }
    }
}

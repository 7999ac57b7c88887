using System.Text.Json;
using System.Text.Json.Nodes;

namespace BidOrleans.Tests.Releases;

/// <summary>
/// Goes on from what the real silo of 0.3.0 left when it was killed. Every expected figure is one that it reported, or
/// follows from the bids that it made. These tests speak only HTTP, so they hold however the data is stored now.
/// </summary>
public sealed partial class Release030Tests : IAsyncLifetime
{
    private const double Tolerance = 1e-9;

    /// <summary>A tenth of what the campaign with a gap had unconfirmed.</summary>
    private const double GapSlack = 9;

    /// <summary>Prose, what follows the clock or is not stored, and reservations, which are checked apart.</summary>
    private static readonly HashSet<string> Passing =
    [
        "model",
        "lastFit",
        "summary",
        "warnings",
        "warningCodes",
        "lastBidAt",
        "planned",
        "plannedToday",
        "multiplier",
        "reserved",
        "remaining",
    ];

    private ReleaseFixture? fixture;
    private TestServer? server;

    private RecordedRun Then => fixture!.Then;

    private Api Api => server!.Api;

    [SkippableTheory, InlineData(StoreKind.Embedded), InlineData(StoreKind.Postgres), InlineData(StoreKind.Azure)]
    public async Task Each_campaign_of_a_store_has_the_figures_and_makes_the_bids_that_it_did(StoreKind store)
    {
        await OpenAsync(await ReleaseFixture.LoadAsync(store));

        var listed = (await GetAsync("/v1/campaigns"))["campaigns"]!.AsArray();
        Assert.Equal(Then.Campaigns.Select(campaign => campaign.Id), listed.Select(row => (string)row!["id"]!));
        foreach (var (campaign, row) in Then.Campaigns.Zip(listed))
        {
            AssertHolds(campaign.Status["spend"], row!["spend"], $"{campaign.Id} in the list");
            AssertHolds(campaign.Changes, await GetAsync($"{campaign.Path}/changes"), campaign.Id);
            await AssertSameRecordsAsync(campaign);
            await AssertSameBidsAsync(campaign);
        }

        var auto = Then["auto"];
        var back = await PostAsync($"{auto.Path}/rollback", new { before = auto.Status["modelPublishedAt"] });
        Assert.Equal(1, Rise(auto.Status, back, "modelVersion"));
    }

    [Fact]
    public async Task Each_exported_campaign_has_the_figures_and_makes_the_bids_that_it_did()
    {
        await OpenAsync(ReleaseFixture.ForExports());

        foreach (var campaign in Then.Campaigns)
        {
            await fixture!.RestoreAsync(Api, campaign);

            // The first member founds the market, which lists no features until a fit. The second brings that fit.
            await AssertSameRecordsAsync(
                campaign,
                campaign.Id switch
                {
                    "member-a" => ["features"],
                    "member-b" => ["features", "modelVersion", "modelPublishedAt", "fittedOutcomes", "nextFitAt"],
                    _ => [],
                }
            );
            if (campaign.Id != "member-b")
                await AssertSameBidsAsync(campaign);
        }

        (await Tool.RunAsync("campaign", "import", "auto", fixture!["past.csv"], "--url", Api.Url)).Succeeded();
        Assert.Equal(0, Rise(Then["auto"].Status, await GetAsync(Then["auto"].Path), "wins"));
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        if (server is not null)
            await server.DisposeAsync();
        fixture?.Dispose();
    }

    /// <summary>All that was said then is said now, which may have more fields.</summary>
    private static void AssertHolds(JsonNode? then, JsonNode? now, string path)
    {
        switch (then, now)
        {
            case (JsonObject fields, JsonObject newer):
                foreach (var (name, value) in fields.Where(field => !Passing.Contains(field.Key)))
                    AssertHolds(value, newer[name], $"{path}.{name}");
                break;
            case (JsonArray items, JsonArray newer) when items.Count == newer.Count:
                for (var i = 0; i < items.Count; i++)
                    AssertHolds(items[i], newer[i], $"{path}[{i}]");
                break;
            default:
                var areNumbers =
                    (then?.GetValueKind(), now?.GetValueKind()) is (JsonValueKind.Number, JsonValueKind.Number);
                // The gap is still open, so today's model estimates its latest bids afresh.
                var slack = path is "gap.budget.unconfirmed" or "gap.budget.remaining" ? GapSlack : Tolerance;
                Assert.True(
                    areNumbers ? Math.Abs((double)then! - (double)now!) <= slack : JsonNode.DeepEquals(then, now),
                    $"{path} was {then?.ToJsonString() ?? "null"}, and is {now?.ToJsonString() ?? "null"}."
                );
                break;
        }
    }

    private static double Rise(JsonNode before, JsonNode after, string field) =>
        (double)after[field]! - (double)before[field]!;

    private async Task OpenAsync(ReleaseFixture loaded)
    {
        fixture = loaded;
        server = await loaded.StartAsync();
    }

    private async Task AssertSameRecordsAsync(RecordedCampaign then, params string[] except)
    {
        var status = then.Status.DeepClone().AsObject();
        foreach (var field in except)
            status.Remove(field);
        AssertHolds(status, await GetAsync(then.Path), then.Id);
        AssertHolds(then.Days, await GetAsync($"{then.Path}/days"), then.Id);
        var adjustments = (await GetAsync($"{then.Path}/adjustments"))["adjustments"];
        AssertHolds(then.Adjustments, adjustments, $"{then.Id}.adjustments");

        // The last point is of the moment at which it is asked for.
        var points = (await GetAsync($"{then.Path}/history"))["points"]!.AsArray();
        foreach (var (i, point) in then.History["points"]!.AsArray().SkipLast(1).Index())
            AssertHolds(point, points.ElementAtOrDefault(i), $"{then.Id}.points[{i}]");
    }

    private async Task AssertSameBidsAsync(RecordedCampaign then)
    {
        if ((bool)then.Status["paused"]!)
        {
            Assert.Equal("paused", (string?)(await PostAsync($"{then.Path}/bids", new { value = 2 }))["reason"]);
            await PostAsync($"{then.Path}/resume");
        }

        foreach (var bid in then.Bids)
        {
            // A resumption takes a moment to reach the silo.
            var now = await Wait.ForAsync(
                () => PostAsync($"{then.Path}/bids", bid.Request),
                result => (string?)result["reason"] != "paused"
            );
            AssertHolds(bid.Result, now, $"{then.Id}.{bid.Request["auctionId"]}");
        }
    }

    private async Task<JsonNode> GetAsync(string path) => (await Api.GetAsync(path)).As<JsonNode>();

    private async Task<JsonNode> PostAsync(string path, object? body = null) =>
        (await Api.PostAsync(path, body)).As<JsonNode>();
}

using BidOrleans.Tests.Gateway;

namespace BidOrleans.Tests.Cli;

public sealed class CampaignCommandTests(TestServer server) : IClassFixture<TestServer>, IDisposable
{
    private readonly Scratch scratch = new();

    [Fact]
    public async Task A_campaign_is_managed_from_the_command_line()
    {
        Assert.Equal(
            60,
            (double)
                (await RunAsync("create", "cli", "--currency", "EUR", "--loss-after-seconds", "60", "--json")).Json[
                    "settings"
                ]!["lossAfterSeconds"]!
        );
        Assert.StartsWith("cli: auto, paused", (await RunAsync("pause", "cli")).Succeeded().Output);
        Assert.Matches("cli .* paused", (await RunAsync("list")).Succeeded().Output);
        Assert.False((bool)(await RunAsync("resume", "cli", "--json")).Json["paused"]!);
        Assert.Equal(
            12.5,
            (double)(await RunAsync("adjust", "cli", "--id", "a", "--amount", "12.5", "--json")).Json["spend"]!
        );
        Assert.Equal(
            10,
            (double)(await RunAsync("adjust", "cli", "--id", "b", "--amount", "-2.5", "--json")).Json["spend"]!
        );
        (await RunAsync("rollback", "cli", "--before", "2030-01-01T00:00Z")).AssertRefused(2, "No model is kept");
        (await RunAsync("create", "cli")).AssertRefused(2, "currency");
        (await RunAsync("delete", "cli")).Succeeded();
        (await RunAsync("show", "cli")).AssertRefused(2, "no campaign 'cli'");
    }

    [Fact]
    public async Task A_budget_and_a_holdout_are_set_changed_and_unset_by_flags()
    {
        (
            await RunAsync(
                "create",
                "flags",
                "--no-cpm",
                "--budget-daily",
                "50",
                "--budget-time-zone",
                "Europe/Paris",
                "--holdout-share",
                "1"
            )
        ).Succeeded();
        (await RunAsync("set", "flags", "--budget-end", "2040-01-01")).AssertRefused(2, "--budget-end", "offset");
        (await RunAsync("create", "flags", "--budget-daily", "5", "--budget-time-zone", "Mars")).AssertRefused(
            2,
            "--budget-time-zone"
        );

        var changed = (await RunAsync("set", "flags", "--budget-daily", "80", "--holdout-share", "0.1")).Succeeded();
        Assert.Matches("(?s)budget +0 of today's 80.*holdout +Nothing is proven yet", changed.Output);
        Assert.Equal("Europe/Paris", (await server.Client.GetCampaignAsync("flags")).Settings.Budget!.TimeZone);

        (await RunAsync("set", "flags", "--unset", "budget")).Succeeded();
        Assert.Null((await server.Client.GetCampaignAsync("flags")).Budget);
    }

    [Fact]
    public async Task Past_bids_count_once_however_often_they_are_imported()
    {
        var campaign = await server.Client.NewCampaignAsync();
        var text = PastBids(4000);

        (await RunAsync("import", campaign, scratch.Write("bad.csv", $"{text}4,1,maybe,,s0\n"))).AssertRefused(
            2,
            "line 4002"
        );
        var first = await RunAsync("import", campaign, scratch.Write("bids.csv", text), "--json");
        var second = await RunAsync(
            "import",
            campaign,
            scratch.Write("copy.gz", BadRequestTests.Gzip(File.ReadAllBytes(scratch["bids.csv"]))),
            "--json"
        );

        Assert.Equal(
            (4000, 4000, 4000),
            (
                (int)first.Json["accepted"]!,
                (int)second.Json["duplicates"]!,
                (await server.Client.GetCampaignAsync(campaign)).Outcomes
            )
        );
    }

    [Fact]
    public async Task An_import_counts_cpm_prices_by_the_thousand_and_says_what_is_doubtful()
    {
        var campaign = await server.Client.NewCampaignAsync();

        var ended = (
            await RunAsync(
                "import",
                campaign,
                scratch.Write("bids.csv", "Value (EUR),Bid (EUR),won,min_to_win\n5,2,1,3\n5,1,0,3\n"),
                "--cpm"
            )
        ).Succeeded();

        Assert.All((string[])["not to be in USD", "in 1 row, a bid won under the price"], piece =>
            Assert.Contains(piece, ended.Errors)
        );
        Assert.Equal(0.002, (await server.Client.GetCampaignAsync(campaign)).Spend);
    }

    /// <summary>Few enough for one request, so that one fit takes them all.</summary>
    [Fact]
    public async Task Past_bids_warm_a_campaign_up()
    {
        var campaign = await server.Client.NewCampaignAsync();

        (await RunAsync("import", campaign, scratch.Write("bids.csv", PastBids(1600)))).Succeeded();
        var status = await server.Client.CatchUpAsync(campaign);

        Assert.InRange((
                await server.Client.BidAsync(
                    campaign,
                    new(4)
                    {
                        Features = { { "site", "s1" } },
                        AuctionId = "a",
                        MinModelVersion = status.ModelVersion,
                    }
                )
            ).Bid!.Value, 1.99, 2.3);
    }

    [Fact]
    public Task An_export_loads_into_another_embedded_store() => MoveAsync([]);

    [SkippableFact]
    public Task An_export_loads_into_azure() =>
        MoveAsync([$"AzureStorage={Machine.Azurite}", $"Deployment=t{Random.Shared.Next()}"]);

    [Fact]
    public async Task An_export_that_is_cut_short_or_from_a_newer_release_creates_nothing()
    {
        var campaign = await server.Client.NewCampaignAsync();
        await server.Client.TeachAsync(campaign, 40);
        var export = (await server.Api.GetAsync($"/v1/campaigns/{campaign}/export")).Text;

        (
            await RunAsync(
                "import",
                "copy",
                scratch.Write("cut", export[..(export.LastIndexOf('\n', export.Length - 2) + 1)])
            )
        ).AssertRefused(2, "ends before its last line");
        (
            await RunAsync(
                "import",
                "copy",
                scratch.Write(
                    "newer",
                    export.Replace(
                        $"\"version\":{Messages.StoredFormat.Current},\"campaign",
                        "\"version\":99,\"campaign"
                    )
                )
            )
        ).AssertRefused(2, "newer release");
        (await RunAsync("import", campaign, scratch.Write("whole", export))).AssertRefused(2, "already exists");

        (
            await server.Api.PostAsync("/v1/campaigns/copy/restore", (byte[])[.. "{\"format\":\""u8, 0xFF, .. "\"}"u8])
        ).AssertProblem(400);
        (await server.Api.GetAsync("/v1/campaigns/copy")).AssertProblem(404);
        Assert.Equal(40, (await server.Client.GetCampaignAsync(campaign)).Outcomes);
    }

    [SkippableTheory]
    [InlineData("--via http --rate 100", 50)]
    [InlineData("--via orleans --rate 100 --against empty", 50)]
    [InlineData("--via orleans --callers 2 --against no-fits", null)]
    [InlineData("--via http --work outcomes --rate 100", 50)]
    public async Task A_load_test_makes_its_calls_and_removes_its_campaigns(string flags, int? calls)
    {
        Machine.NeedTime();
        var log = scratch.Write(
            "log.csv",
            $"value,min_to_win\n{string.Concat(Enumerable.Range(0, 200).Select(i => $"9,{i % 7}\n"))}"
        );

        var ended = await Tool.RunAsync([
            "load",
            "--seconds",
            "0.5",
            "--log",
            log,
            "--json",
            "--url",
            server.Api.Url,
            "--gateway-port",
            $"{server.GatewayPort}",
            "--BidOrleans:BidDeadlineMs=20000",
            .. flags.Split(' '),
        ]);

        Assert.All(ended.Json["results"]!.AsArray(), result =>
        {
            Assert.InRange((int)result!["calls"]!, calls ?? 1, calls ?? int.MaxValue);
            Assert.InRange((double)result["p99Ms"]!, (double)result["p50Ms"]!, (double)result["p999Ms"]!);
            Assert.Equal(0, (int)result["errors"]!);
        });
        Assert.DoesNotContain((await server.Client.ListCampaignsAsync()).Campaigns, campaign =>
            campaign.Id.StartsWith("load-", StringComparison.Ordinal)
        );
    }

    public void Dispose() => scratch.Dispose();

    /// <summary>The price to beat is 1 on site s0 and 2 on site s1.</summary>
    private static string PastBids(int count)
    {
        var random = new Random(1);
        var rows = Enumerable
            .Range(0, count)
            .Select(i => (Site: i % 2, Bid: 4 * random.NextDouble()))
            .Select(row => $"4,{row.Bid},{row.Bid >= 1 + row.Site},{(row.Bid < 1 ? 1 + row.Site : "")},s{row.Site}");
        return $"value,bid,won,min_to_win,site\n{string.Join('\n', rows)}\n";
    }

    /// <summary>
    /// With the same ticket key on both sides, outcomes in flight and the memory of duplicates move too.
    /// </summary>
    private async Task MoveAsync(string[] destination)
    {
        var key = $"TicketKey={Convert.ToBase64String(new byte[32])}";
        await using TestServer from = await TestServer.StartAsync(key),
            to = await TestServer.StartAsync([key, .. destination]);
        var campaign = await from.Client.NewCampaignAsync(new() { Seed = 5 });
        var outcomes = await from.Client.OutcomesOfAsync(campaign, 600);
        await from.Client.ReportManyAsync(campaign, outcomes[..500]);
        await Wait.ForAsync(() => from.Client.GetCampaignAsync(campaign), status => status.SilentLosses == 100);
        var before = await from.Client.CatchUpAsync(campaign);
        var auction = new BidRequest(0.7) { AuctionId = "a", MinModelVersion = before.ModelVersion };

        (
            await Tool.RunAsync("campaign", "export", campaign, scratch["export.jsonl.gz"], "--url", from.Api.Url)
        ).Succeeded();
        (
            await Tool.RunAsync("campaign", "import", campaign, scratch["export.jsonl.gz"], "--url", to.Api.Url)
        ).Succeeded();

        Statuses.AssertSame(before, await to.Client.GetCampaignAsync(campaign));
        Assert.Equal(
            (await from.Client.BidAsync(campaign, auction)).Bid,
            (await to.Client.BidAsync(campaign, auction)).Bid
        );
        Assert.Equivalent(new Receipt(100, 500, []), await to.Client.ReportManyAsync(campaign, outcomes));
        Assert.Equal(
            (600, 0),
            await to.Client.CatchUpAsync(campaign) is var after ? (after.FittedOutcomes, after.FailedFits) : default
        );
    }

    private Task<Ended> RunAsync(params string[] args) => Tool.RunAsync(["campaign", .. args, "--url", server.Api.Url]);
}

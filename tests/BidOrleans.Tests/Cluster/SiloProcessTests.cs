using BidOrleans.Cli;
using BidOrleans.Cli.Replays;

namespace BidOrleans.Tests.Cluster;

/// <summary>The real executables, on the embedded store.</summary>
public sealed class SiloProcessTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly string[] flags;
    private readonly Api api;

    public SiloProcessTests()
    {
        flags = Tool.SiloFlags(scratch["data"], out var url);
        api = new(url);
    }

    [SkippableFact]
    public async Task Killed_in_the_middle_of_a_fit_it_keeps_every_outcome_and_goes_on_training()
    {
        Machine.NeedTime();
        var auctions = Auctions.Of("reference", 40_200);
        List<Outcome> outcomes = [];
        CampaignStatus before;
        using (var silo = await StartAsync())
        {
            await api.PutAsync("/v1/campaigns/c");
            foreach (var rows in auctions.Rows.Skip(200).Chunk(5000).Prepend([.. auctions.Rows.Take(200)]))
            {
                var bids = (
                    await api.PostAsync(
                        "/v1/campaigns/c/bids/batch",
                        rows.Select(row => GatewayApi.ToJson(row, auctions.Columns))
                    )
                ).As<BidResult[]>();
                outcomes.AddRange(bids.Zip(rows, (bid, row) => new Outcome(bid.Ticket!, bid.Bid >= row.PriceToBeat)));
                if (outcomes.Count > 200)
                    continue;

                await ReportAsync(outcomes);
                await Wait.ForAsync(StatusAsync, status => status.ModelVersion > 0);
            }

            // The first scrape can outlast a fit.
            await api.MetricAsync("bidorleans_fit_running");
            foreach (var some in outcomes[200..].Chunk(5000))
                await ReportAsync(some);
            await Wait.ForAsync(() => api.MetricAsync("bidorleans_fit_running"), running => running > 0);
            before = await StatusAsync();
            silo.Kill();
        }

        using var restarted = await StartAsync();
        var after = await Wait.ForAsync(StatusAsync, status => status.FittedOutcomes == outcomes.Count);

        Assert.True(before.FittedOutcomes < outcomes.Count);
        Assert.Equal(
            (outcomes.Count, before.Wins, before.Spend, 0),
            (after.Outcomes, after.Wins, after.Spend, after.FailedFits)
        );
        Assert.True(after.ModelVersion >= before.ModelVersion);
        Assert.Equal(5000, (await ReportAsync(outcomes[^5000..])).Duplicates);
    }

    [SkippableFact]
    public async Task A_second_silo_on_its_folder_is_refused_and_on_sigterm_it_reports_unready_while_it_still_bids()
    {
        Machine.NeedTime();
        const string Key = "a-key-that-is-never-logged";
        using var silo = await StartAsync(
            "--BidOrleans:DrainSeconds=5",
            $"--BidOrleans:Keys:a:Key={Key}",
            "--BidOrleans:Keys:a:Role=admin",
            "--Logging:LogLevel:Microsoft.AspNetCore=Debug"
        );
        using var admin = new Api(api.Url, Key);
        await admin.PutAsync("/v1/campaigns/c");

        (await new Tool("bidorleans-silo", Tool.SiloFlags(scratch["data"], out _)).EndAsync()).AssertRefused(
            1,
            "in use by another silo",
            scratch["data"]
        );
        await silo.SignalAsync("TERM");
        await Wait.ForAsync(() => api.GetAsync("/health/ready"), answer => answer.Status == 503);

        Assert.Equal(200, (await admin.PostAsync("/v1/campaigns/c/bids", new { value = 1 })).Status);
        var ended = (await silo.EndAsync()).Succeeded();
        Assert.DoesNotContain(Key, ended.Output + ended.Errors);
        Assert.All(ended.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries), line =>
            Assert.NotNull(System.Text.Json.Nodes.JsonNode.Parse(line)!["LogLevel"])
        );
    }

    [SkippableFact]
    public async Task A_second_silo_on_any_of_its_ports_is_refused_in_one_line()
    {
        Machine.NeedTime();
        using var silo = await StartAsync();

        foreach (var flag in (string[])["--urls", "--silo-port", "--gateway-port"])
        {
            var others = Tool.SiloFlags(scratch["other"], out _);
            others[Array.IndexOf(others, flag) + 1] = flags[Array.IndexOf(flags, flag) + 1];
            (await new Tool("bidorleans-silo", others).EndAsync()).AssertRefused(1, "already in use", flag);
        }
    }

    [Theory]
    [InlineData("--urls=http://0.0.0.0:0", "loopback only")]
    [InlineData("--dta=x", "--dta")]
    [InlineData("--silo-port=high", "SiloPort")]
    [InlineData("--BidOrleans:Keys:a:Key=short", "Keys:a:Key")]
    [InlineData("--BidOrleans:TicketKey=short", "TicketKey")]
    [InlineData("--BidOrleans:BidDedlineMs=5", "BidDedlineMs")]
    public async Task A_bad_setting_stops_it_with_one_line(string flag, string named)
    {
        var ended = await new Tool("bidorleans-silo", [.. flags, flag]).EndAsync();

        (ended with { Output = "" }).AssertRefused(2, named);
    }

    [SkippableFact]
    public async Task A_gateway_waits_for_its_cluster_falls_back_while_it_is_silent_and_reconnects()
    {
        Machine.NeedTime();
        using var front = new Api($"http://127.0.0.1:{ThrowawaySilo.FreePort()}");
        using var gateway = new Tool(
            "bidorleans",
            [
                "gateway",
                "--urls",
                front.Url,
                "--gateway-port",
                flags[Array.IndexOf(flags, "--gateway-port") + 1],
                "--BidOrleans:BidDeadlineMs=5000",
            ]
        );
        await Wait.UntilAsync(() =>
            Task.FromResult(gateway.Output.Contains("Waiting for the cluster", StringComparison.Ordinal))
        );
        Assert.Equal(
            (200, 503, 503),
            (
                (await front.GetAsync("/health/live")).Status,
                (await front.GetAsync("/health/ready")).Status,
                (await front.GetAsync("/v1/campaigns")).Status
            )
        );
        Task<Answer> BidAsync(string campaign) =>
            front.SendAsync(
                HttpMethod.Post,
                $"/v1/campaigns/{campaign}/bids",
                new { value = 4, floor = 1 },
                "BidOrleans-Deadline-Ms: 200"
            );

        using (var silo = await StartAsync())
        {
            await gateway.ReadyAsync(front);
            await front.PutAsync("/v1/campaigns/plain");
            await front.PutAsync("/v1/campaigns/guarded", new { fallbackFactor = 0.5 });
            await silo.SignalAsync("STOP");

            (await BidAsync("plain")).AssertProblem(503);
            Assert.Equal(new() { Bid = 2, Fallback = true }, (await BidAsync("guarded")).As<BidResult>());
            Assert.Equal(
                (503, 200),
                ((await front.GetAsync("/health/ready")).Status, (await front.GetAsync("/health/serving")).Status)
            );

            // The cluster is now known to be down. A bid that still waited for it would outlast this test's patience.
            var patient = front.SendAsync(
                HttpMethod.Post,
                "/v1/campaigns/guarded/bids",
                new { value = 4 },
                "BidOrleans-Deadline-Ms: 25000"
            );
            Assert.True((await patient.WaitAsync(TimeSpan.FromSeconds(15))).As<BidResult>().Fallback);
            var shading = new Exchanges.Shading("guarded")
            {
                Impression = "},{'id':'2'",
                OtherBids = ",{'impid':'2','price':9,'cid':'plain'}",
            };
            var shaded = await shading.SendAsync(front);
            Assert.Equal((5, "unavailable"), (Exchanges.Shading.PriceOf(shaded), Exchanges.Shading.DroppedFor(shaded)));
        }

        using var restarted = await StartAsync();
        await Wait.ForAsync(() => BidAsync("guarded"), answer => answer.Json["ticket"] is not null);
        await gateway.SignalAsync("TERM");
        (await gateway.EndAsync()).Succeeded();
    }

    [SkippableFact]
    public async Task The_demo_starts_campaigns_that_learn()
    {
        Machine.NeedTime();
        using var demo = new Tool(
            "bidorleans",
            ["demo", "--urls", api.Url, "--minutes", "2"],
            new Dictionary<string, string> { ["TMPDIR"] = scratch.Folder }
        );
        await demo.ReadyAsync(api);

        await Wait.ForAsync(
            async () => (await api.GetAsync("/v1/campaigns")).As<CampaignPage>(),
            page => page.Campaigns.Count(campaign => campaign is { ModelVersion: > 0, Surplus: > 0, Warnings: [] }) == 6
        );

        Assert.Contains($"Open {api.Url}", demo.Output);
    }

    public void Dispose()
    {
        api.Dispose();
        scratch.Dispose();
    }

    private async Task<Tool> StartAsync(params string[] more)
    {
        var silo = new Tool("bidorleans-silo", [.. flags, .. more]);
        await silo.ReadyAsync(api);
        return silo;
    }

    private async Task<CampaignStatus> StatusAsync() => (await api.GetAsync("/v1/campaigns/c")).As<CampaignStatus>();

    private async Task<Receipt> ReportAsync(IEnumerable<Outcome> outcomes) =>
        (await api.PostAsync("/v1/campaigns/c/outcomes", outcomes)).As<Receipt>();
}

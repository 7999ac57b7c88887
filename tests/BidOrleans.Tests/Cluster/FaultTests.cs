using Xunit.Abstractions;

namespace BidOrleans.Tests.Cluster;

/// <summary>
/// Three silos, a gateway and 200 campaigns, through each fault in turn. The short version asserts counts and shares.
/// With BIDORLEANS_FAULTS=long it waits longer, adds a spell of full load, and holds the timings to their targets too.
/// </summary>
[Collection(nameof(FaultTests)), CollectionDefinition(nameof(FaultTests), DisableParallelization = true)]
public sealed class FaultTests(ITestOutputHelper output) : IDisposable
{
    private static readonly bool IsLong = Environment.GetEnvironmentVariable("BIDORLEANS_FAULTS") == "long";

    private readonly List<string> misses = [];
    private BudgetsUnderFault budgets = null!;
    private ProcessCluster cluster = null!;
    private SteadyTraffic traffic = null!;

    private Api Gateway => cluster.Gateway.Api;

    [SkippableFact]
    public async Task No_acknowledged_outcome_is_lost_or_doubled_through_any_fault()
    {
        cluster = new(Machine.Azurite);
        traffic = new(Gateway, campaigns: 200, bidsPerSecond: IsLong ? 60 : 30);
        budgets = new(() => Gateway);
        try
        {
            await StartAsync();
            await budgets.StartAsync(
                "paced",
                new() { Total = 300, End = DateTimeOffset.UtcNow.AddMinutes(IsLong ? 12 : 7) }
            );
            await budgets.DuringAsync("kill", () => KillAsync("kill -9", cluster.Silos[0]));
            await KillAsync("kill -9 in a fit", await FittingSiloAsync());
            await budgets.DuringAsync("freeze", () => FreezeAsync(cluster.Silos[1]));
            await AddSiloAsync();
            await budgets.DuringAsync("restart", RestartEachAsync);
            await budgets.DuringAsync("outage", CutStorageAsync);
            await budgets.DuringAsync("kill-all", KillAllAsync);
            await budgets.ReconcileAsync((figure, measured) => Report(figure, measured));
            if (IsLong)
                await TimeNewModelsAsync();
            if (IsLong)
                await LoadFullyAsync();
            await ReconcileAsync();
            Assert.Empty(misses);
        }
        finally
        {
            if (Environment.GetEnvironmentVariable("BIDORLEANS_FAULT_LOG") is { } path)
                await File.WriteAllTextAsync(path, cluster.Logs());
        }
    }

    public void Dispose()
    {
        budgets?.Dispose();
        traffic?.Dispose();
        cluster?.Dispose();
    }

    private async Task StartAsync()
    {
        await Task.WhenAll(cluster.Silos.Prepend(cluster.Gateway).Select(member => member.StartAsync()));
        foreach (var some in traffic.Accounts.Chunk(10))
        {
            await Task.WhenAll(
                some.Select(account =>
                    Wait.ForAsync(() => Gateway.PutAsync(account.Path, account.Settings), answer => answer.Status < 300)
                )
            );
        }

        traffic.Start();
        await Task.Delay(TimeSpan.FromSeconds(IsLong ? 80 : 12));
    }

    private async Task KillAsync(string fault, ProcessCluster.Member silo)
    {
        var from = traffic.Now;
        silo.Process.Kill();
        var recovery = await RecoveryAsync(from);
        await Task.Delay(TimeSpan.FromSeconds(IsLong ? Math.Max(0, from + 15 - traffic.Now) : 0));
        Report($"{fault}: seconds until every campaign took outcomes again", recovery, most: 15);
        ReportAnswered(fault, LeastAnswered(from));
        await silo.StartAsync();
        await SettleAsync();
    }

    /// <summary>A large import brings a fit that takes a second or so.</summary>
    private async Task<ProcessCluster.Member> FittingSiloAsync()
    {
        await Gateway.PutAsync("/v1/campaigns/large");
        var rows = Auctions
            .Of("reference", 10_000)
            .Rows.Select(row => new
            {
                row.Value,
                Bid = row.Value / 2,
                Won = row.Value / 2 >= row.MinToWin,
                Features = row.Cells.ToDictionary(cell => $"x{cell.Column}", cell => cell.Number),
            });
        async Task<ProcessCluster.Member?> FindAsync() =>
            cluster
                .Silos.Zip(
                    await Task.WhenAll(cluster.Silos.Select(silo => silo.Api.MetricAsync("bidorleans_fit_running")))
                )
                .FirstOrDefault(pair => pair.Second > 0)
                .First;

        // A silo's first scrape can outlast the fit.
        await FindAsync();
        await Wait.ForAsync(
            () => Gateway.PostAsync("/v1/campaigns/large/import", new { importId = "a", rows }),
            answer => answer.Status == 200
        );
        return (await Wait.ForAsync(FindAsync, silo => silo is not null))!;
    }

    /// <summary>The others vote it out. When it wakes it learns so and exits, and is started again as a supervisor would.</summary>
    private async Task FreezeAsync(ProcessCluster.Member silo)
    {
        var from = traffic.Now;
        await silo.Process.SignalAsync("STOP");
        Report("freeze: seconds until every campaign took outcomes again", await RecoveryAsync(from));
        ReportAnswered("freeze", LeastAnswered(from), target: 95);
        await silo.Process.SignalAsync("CONT");
        await Wait.UntilAsync(() => Task.FromResult(silo.Process.HasExited));
        await silo.StartAsync();
        await SettleAsync();
    }

    private async Task AddSiloAsync()
    {
        var from = traffic.Now;
        var silo = cluster.Add("silo1");
        cluster.Silos.Add(silo);
        await silo.StartAsync();
        await Wait.ForAsync(() => silo.Api.MetricAsync("bidorleans_silo_bids_total"), bids => bids > 20);
        await SettleAsync();
        ReportAnswered("add a silo", LeastAnswered(from));
    }

    private async Task RestartEachAsync()
    {
        var from = traffic.Now;
        foreach (var silo in cluster.Silos)
        {
            await silo.StopAsync();
            await silo.StartAsync();
            await SettleAsync();
        }

        ReportAnswered("rolling restart", LeastAnswered(from));
        Report("rolling restart: bids", traffic.Bids.Count(bid => bid.At >= from));
        Report(
            "rolling restart: bids not answered",
            traffic.Bids.Count(bid => bid.At >= from && !bid.Answered),
            most: 0
        );
    }

    /// <summary>For longer than the 15 s after which a silo's row in the membership table looks stale.</summary>
    private async Task CutStorageAsync()
    {
        cluster.IsStorageAway = true;
        var from = traffic.Now;
        await Task.Delay(TimeSpan.FromSeconds(IsLong ? 40 : 20));
        var to = traffic.Now;
        var answered = LeastAnswered(from);
        cluster.IsStorageAway = false;
        ReportAnswered("storage away", answered);
        Report(
            "storage away: seconds after its return until every campaign took outcomes again",
            await RecoveryAsync(to)
        );
        var reports = traffic.Reports.Where(report => report.Sent > from && report.Answered < to).ToList();
        Report("storage away: reports refused", reports.Count(report => !report.Acknowledged));

        Assert.Contains(traffic.Bids, bid => bid.At > from + 5 && bid.At < to && bid.Answered);
        Assert.NotEmpty(reports);
        Assert.DoesNotContain(reports, report => report.Accepted > 0);
        Assert.DoesNotContain(cluster.Silos, silo => silo.Process.HasExited);
    }

    private async Task KillAllAsync()
    {
        cluster.Silos.ForEach(silo => silo.Process.Kill());
        cluster.Silos.RemoveAt(cluster.Silos.Count - 1);
        var from = traffic.Now;
        await Task.WhenAll(cluster.Silos.Select(silo => silo.StartAsync()));
        Report("kill all: seconds until every campaign took outcomes again", await RecoveryAsync(from));
        await SettleAsync();
    }

    /// <summary>From the moment that a model is published until the last silo's own HTTP port bids with it.</summary>
    private async Task TimeNewModelsAsync()
    {
        const string Path = "/v1/campaigns/timed";
        await Gateway.PutAsync(Path, new { policy = "known-noise", horizon = 1 });
        var slowest = 0.0;
        for (var version = 1; version <= 10; version++)
        {
            var seen = Task.WhenAll(
                cluster.Silos.Select(async silo =>
                {
                    await Wait.ForAsync(
                        () => silo.Api.PostAsync($"{Path}/bids", new { value = 1 }),
                        bid => (int?)bid.Json["modelVersion"] >= version
                    );
                    return DateTimeOffset.UtcNow;
                })
            );
            var bids = (
                await Gateway.PostAsync(
                    $"{Path}/bids/batch",
                    Enumerable.Repeat(new { value = 1 }, 1 << Math.Max(0, version - 2))
                )
            ).As<BidResult[]>();
            await Gateway.PostAsync($"{Path}/outcomes", bids.Select(bid => new Outcome(bid.Ticket!, bid.Bid > 0.5)));
            slowest = Math.Max(
                slowest,
                (
                    (await seen).Max() - (await Gateway.GetAsync(Path)).As<CampaignStatus>().ModelPublishedAt!.Value
                ).TotalSeconds
            );
        }

        Report("new model: most seconds to reach every silo, of 10", slowest, most: 2);
    }

    private async Task LoadFullyAsync()
    {
        var before = await Task.WhenAll(
            cluster.Silos.Select(silo => silo.Api.MetricAsync("bidorleans_silo_bids_total"))
        );
        var load = await new Tool(
            "bidorleans",
            ["load", "--via", "orleans", "--callers", "256", "--seconds", "60", "--json"],
            cluster.Gateway.Environment
        ).EndAsync();
        await SettleAsync();
        Report("full load: bids a second", (double)load.Json["results"]![0]!["perSecond"]!);
        Report("full load: silos evicted", cluster.Silos.Count(silo => silo.Process.HasExited), most: 0);
        var served = (
            await Task.WhenAll(cluster.Silos.Select(silo => silo.Api.MetricAsync("bidorleans_silo_bids_total")))
        )
            .Zip(before, (after, earlier) => after - earlier)
            .ToArray();
        Report("full load: least % of the bids that one silo served", 100 * served.Min() / served.Sum());
    }

    private async Task ReconcileAsync()
    {
        await traffic.FinishAsync();
        var stored = new List<CampaignStatus>();
        foreach (var account in traffic.Accounts)
        {
            stored.Add(
                (
                    await Wait.ForAsync(() => Gateway.GetAsync(account.Path), answer => answer.Status == 200)
                ).As<CampaignStatus>()
            );
        }

        // Where silence is a loss, a crash can lose the count of a silent bid, and a bid that was not answered in time adds one.
        var pairs = traffic.Accounts.Zip(stored, (account, status) => (account.Ledger, Status: status)).ToList();
        var differences = pairs.ConvertAll(pair =>
            pair.Status.Outcomes - pair.Status.SilentLosses - pair.Ledger.Outcomes
        );
        Report("outcomes acknowledged", pairs.Sum(pair => pair.Ledger.Outcomes));
        Report("outcomes lost", -differences.Where(difference => difference < 0).Sum());
        Report("outcomes counted twice", differences.Where(difference => difference > 0).Sum());
        Report("models published", stored.Sum(status => status.ModelVersion));
        Report("versions that fell, or outcomes rejected", traffic.Violations.Count);

        Assert.Empty(traffic.Violations);
        Assert.All(pairs, pair =>
            Assert.Equal(
                (pair.Ledger.Outcomes, pair.Ledger.Wins, 0),
                (pair.Status.Outcomes - pair.Status.SilentLosses, pair.Status.Wins, pair.Status.FailedFits)
            )
        );
        Assert.All(pairs, pair => Assert.Equal(pair.Ledger.Spend, pair.Status.Spend, 1e-6));
        Assert.Contains(stored, status => status is { Settings.Market: not null, ModelVersion: > 0 });
        Assert.Contains(stored, status => status.SilentLosses > 0);
        Assert.Contains(traffic.Accounts, account => account.Versions.Highest > 0);
        await Wait.ForAsync(
            () => Gateway.GetAsync("/v1/campaigns/large"),
            answer => (int?)answer.Json["fittedOutcomes"] == 10_000
        );
    }

    /// <summary>Waits until each campaign has had a report acknowledged that it sent after a moment. The bidder's own pause of up to 5 s is included.</summary>
    private async Task<double> RecoveryAsync(double from)
    {
        var firsts = await Wait.ForAsync(
            () =>
                Task.FromResult(
                    traffic
                        .Reports.Where(report => report.Acknowledged && report.Sent > from)
                        .GroupBy(report => report.Campaign, report => report.Answered)
                        .ToList()
                ),
            campaigns => campaigns.Count == traffic.Accounts.Length
        );
        return firsts.Max(answers => answers.Min()) - from;
    }

    private static Task SettleAsync() => Task.Delay(TimeSpan.FromSeconds(IsLong ? 15 : 1));

    private double LeastAnswered(double from)
    {
        var bids = traffic.Bids.Where(bid => bid.At > from - 10).ToList();
        return Enumerable
            .Range(0, Math.Max(1, (int)(2 * (traffic.Now - from))))
            .Select(step => from - 10 + (step / 2.0))
            .Min(start =>
                100
                * bids.Where(bid => bid.At >= start && bid.At < start + 10)
                    .DefaultIfEmpty()
                    .Average(bid => bid.Answered ? 1 : 0)
            );
    }

    /// <summary>The short version runs on a cold, busy machine, and is held to a lower share.</summary>
    private void ReportAnswered(string fault, double percent, double target = 99)
    {
        const double ShortTarget = 80;
        var figure = $"{fault}: least % of bids answered in any 10 s";
        Report(figure, percent, least: target);
        if (percent < ShortTarget)
            misses.Add($"{figure}: {percent:0.##}");
    }

    private void Report(string figure, double measured, double least = double.MinValue, double most = double.MaxValue)
    {
        output.WriteLine($"{figure}: {measured:0.##}");
        if (IsLong && !(measured >= least && measured <= most))
            misses.Add($"{figure}: {measured:0.##}");
    }
}

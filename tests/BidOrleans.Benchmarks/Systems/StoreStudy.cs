using System.Collections.Concurrent;
using System.Diagnostics;
using BidOrleans.Storage.Postgres;
using static BidOrleans.Benchmarks.Markdown;

namespace BidOrleans.Benchmarks.Systems;

/// <summary>
/// A silo on PostgreSQL beside one on SQLite, both in this process. The batches that the first one wrote are then
/// written again with no silo: by the store alone, and as one plain INSERT each, into a like table through a like pool.
/// </summary>
internal static class StoreStudy
{
    private delegate Task Append(PostgresPool pool, PostgresStore store, string folder, long position, byte[] batch);

    public static async Task RunAsync()
    {
        await using var postgres = await new PostgresDeployment().StartSiloAsync();
        await using var sqlite = await LocalSilo.StartAsync();
        Table(
            "Campaigns",
            "Senders",
            "SQLite",
            "PostgreSQL",
            "Its store alone",
            "Bare inserts",
            "Silo ÷ bare",
            "Store ÷ bare",
            "Outcomes in a batch"
        );
        await CompareOutcomesAsync(postgres, sqlite, new(Campaigns: 1, Senders: 64, Outcomes: 50_000, Rounds: 10));
        await CompareOutcomesAsync(postgres, sqlite, new(Campaigns: 1, Senders: 1, Outcomes: 2000, Rounds: 10));
        await CompareOutcomesAsync(postgres, sqlite, new(Campaigns: 1000, Senders: 64, Outcomes: 10_000, Rounds: 4));

        Table("Bids/s of a campaign", "SQLite", "PostgreSQL", "Ratio");
        await CompareBidsAsync(postgres, sqlite, "With default settings", new());
        var writing = new CampaignSettings
        {
            LossAfterSeconds = 600,
            Cpm = false,
            Budget = new() { Total = 1e12 },
        };
        await CompareBidsAsync(postgres, sqlite, "With a budget, where silence is a loss", writing);
    }

    private static async Task CompareOutcomesAsync(LocalSilo postgres, LocalSilo sqlite, Load load)
    {
        var campaigns = Enumerable.Range(0, load.Campaigns).Select(_ => $"{Guid.NewGuid():N}").ToArray();
        foreach (var campaign in campaigns)
            await Task.WhenAll(postgres.Client.PutCampaignAsync(campaign), sqlite.Client.PutCampaignAsync(campaign));

        var all = new List<Round>();
        for (var round = 0; round <= load.Rounds; round++)
            all.Add(await PlayRoundAsync(postgres, sqlite, campaigns, load));

        // The first round only warms the code up.
        var rounds = all[1..];
        string Rate(Func<Round, double> seconds) => $"{load.Outcomes / rounds.Average(seconds):N0}";
        Row(
            $"{load.Campaigns:N0}",
            $"{load.Senders}",
            Rate(round => round.Sqlite),
            Rate(round => round.Postgres),
            Rate(round => round.StoreAlone),
            Rate(round => round.Bare),
            Spread(rounds.Select(round => round.Bare / round.Postgres), "0.00"),
            Spread(rounds.Select(round => round.Bare / round.StoreAlone), "0.00"),
            $"{load.Outcomes / rounds.Average(round => round.Batches):0.0}"
        );
    }

    private static async Task<Round> PlayRoundAsync(LocalSilo postgres, LocalSilo sqlite, string[] campaigns, Load load)
    {
        var written = new ConcurrentQueue<(string Folder, byte[] Batch)>();
        var onSqlite = await TimeReportsAsync(sqlite, campaigns, load);
        postgres.Store.OnAppend = (folder, batch) => written.Enqueue((folder, batch));
        var onPostgres = await TimeReportsAsync(postgres, campaigns, load);
        postgres.Store.OnAppend = (_, _) => { };

        var logs = written.ToLookup(append => append.Folder, append => append.Batch);
        var storeAlone = await TimeAppendsAsync(logs, load, (_, store, folder, position, batch) =>
            store.AppendAsync(folder, position, batch)
        );
        var bare = await TimeAppendsAsync(logs, load, (pool, _, folder, position, batch) =>
            pool.ExecuteAsync("INSERT INTO log VALUES ($1, $2, $3)", folder, position, batch)
        );
        return new(onSqlite, onPostgres, storeAlone, bare, written.Count);
    }

    /// <summary>
    /// Each call carries one outcome, for the campaigns in turn. Fits that are left over end before the next turn.
    /// </summary>
    private static async Task<double> TimeReportsAsync(LocalSilo silo, string[] campaigns, Load load)
    {
        var each = load.Outcomes / campaigns.Length;
        var batch = Math.Min(1000, each);
        var outcomes = new List<Outcome>[campaigns.Length];
        foreach (var (number, campaign) in campaigns.Index())
        {
            outcomes[number] = [];
            for (var first = number * each; first < (number + 1) * each; first += batch)
                outcomes[number].AddRange(await SpikyMarket.BidAsync(silo.Client, campaign, first, batch));
        }

        var clock = Stopwatch.StartNew();
        await Parallel.ForAsync(0, load.Outcomes, load.AtOnce, async (call, stop) =>
        {
            var (turn, number) = Math.DivRem(call, campaigns.Length);
            var receipt = await silo.Client.ReportManyAsync(campaigns[number], [outcomes[number][turn]], stop);
            if (receipt.Accepted != 1)
                throw new InvalidOperationException("An outcome was not accepted.");
        });
        clock.Stop();
        await Task.WhenAll(campaigns.Select(silo.CatchUpAsync));
        return clock.Elapsed.TotalSeconds;
    }

    /// <summary>
    /// A log's batches go one after another, as a campaign's do, and as many logs at once as there were senders.
    /// </summary>
    private static async Task<double> TimeAppendsAsync(ILookup<string, byte[]> logs, Load load, Append append)
    {
        using var pool = new PostgresDeployment().NewPool();
        var store = new PostgresStore(pool);
        await store.OpenAsync(default);
        await Task.WhenAll(Enumerable.Range(0, 256).Select(number => append(pool, store, $"warm-up-{number}", 0, [0])));

        var clock = Stopwatch.StartNew();
        await Parallel.ForEachAsync(logs, load.AtOnce, async (log, _) =>
        {
            foreach (var (position, batch) in log.Index())
                await append(pool, store, log.Key, position, batch);
        });
        return clock.Elapsed.TotalSeconds;
    }

    private static async Task CompareBidsAsync(
        LocalSilo postgres,
        LocalSilo sqlite,
        string name,
        CampaignSettings settings
    )
    {
        var campaign = $"{Guid.NewGuid():N}";
        Task BidAsync(LocalSilo silo) => SpikyMarket.BidAsync(silo.Client, campaign, 0, ThinMarket.Batch);
        foreach (var silo in (LocalSilo[])[postgres, sqlite])
        {
            await silo.Client.PutCampaignAsync(campaign, settings);
            await SpikyMarket.PlayAsync(silo.Client, campaign, 0, 10_000);
            await silo.CatchUpAsync(campaign);
            await BusyCallers.RepeatAsync(seconds: 2, () => BidAsync(silo));
        }

        var (onPostgres, onSqlite) = await BusyCallers.TakeTurnsAsync(
            turns: 12,
            turnSeconds: 1,
            () => BidAsync(postgres),
            () => BidAsync(sqlite)
        );
        Row(name, $"{onSqlite:N0}", $"{onPostgres:N0}", $"{onPostgres / onSqlite:0.00}");
    }

    /// <summary>The outcomes are those of one round.</summary>
    private sealed record Load(int Campaigns, int Senders, int Outcomes, int Rounds)
    {
        public ParallelOptions AtOnce => new() { MaxDegreeOfParallelism = Senders };
    }

    /// <summary>The seconds that each way took.</summary>
    private sealed record Round(double Sqlite, double Postgres, double StoreAlone, double Bare, int Batches);
}

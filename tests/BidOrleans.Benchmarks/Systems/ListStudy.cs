using System.Diagnostics;
using System.Net.Http.Json;
using static BidOrleans.Benchmarks.Markdown;

namespace BidOrleans.Benchmarks.Systems;

/// <summary>The first page of the list over HTTP, from a silo with 100 campaigns and from one with 10,000.</summary>
internal static class ListStudy
{
    private const int Rounds = 300;

    private static readonly string[] Queries = ["", "sort=trouble", "sort=spend", "search=shop"];

    public static async Task RunAsync()
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        using var few = await FillAsync(http, 100);
        using var many = await FillAsync(http, 10_000);
        Table("Campaigns are", "Query", "Of 100, ms", "Of 10,000, ms", "Ratio");
        await CompareAsync(http, "awake", few, many);

        await Task.WhenAll(few.StopAsync(), many.StopAsync());
        using var fewAgain = await few.StartAgainAsync();
        using var manyAgain = await many.StartAgainAsync();
        Print(
            "asleep",
            "The first after a start",
            await TimeAsync(http, fewAgain, ""),
            await TimeAsync(http, manyAgain, "")
        );
        await CompareAsync(http, "asleep", fewAgain, manyAgain);
    }

    private static async Task<Child> FillAsync(HttpClient http, int campaigns)
    {
        var silo = await Child.StartSiloAsync("BidOrleans__DrainSeconds=0");
        await Parallel.ForAsync(
            0,
            campaigns,
            new ParallelOptions { MaxDegreeOfParallelism = 32 },
            async (i, cancellation) =>
            {
                var url = $"{silo.Url}/v1/campaigns/shop-{i}";
                using var made = await http.PutAsJsonAsync(
                    url,
                    new { cpm = false, budget = new { total = 1000 } },
                    cancellation
                );
                using var billed = await http.PostAsJsonAsync(
                    $"{url}/adjustments",
                    new { id = "a", amount = i * 7919 % 1013 },
                    cancellation
                );
                billed.EnsureSuccessStatusCode();
            }
        );
        return silo;
    }

    /// <summary>The medians of turns that alternate, after as many again to warm up.</summary>
    private static async Task CompareAsync(HttpClient http, string state, Child few, Child many)
    {
        foreach (var query in Queries)
        {
            List<(double Few, double Many)> turns = [];

            // The limit alternates, so that no search is the one that the roster remembers.
            for (var round = -Rounds; round < Rounds; round++)
            {
                var asked = $"{query}&limit={100 - (round & 1)}";
                turns.Add((await TimeAsync(http, few, asked), await TimeAsync(http, many, asked)));
            }

            double MedianOf(Func<(double Few, double Many), double> side) =>
                turns[^Rounds..].Select(side).Order().ElementAt(Rounds / 2);
            Print(state, query, MedianOf(turn => turn.Few), MedianOf(turn => turn.Many));
        }
    }

    private static void Print(string state, string query, double few, double many) =>
        Row(state, query, $"{few:0.0}", $"{many:0.0}", $"{many / few:0.00}");

    private static async Task<double> TimeAsync(HttpClient http, Child silo, string query)
    {
        var started = Stopwatch.GetTimestamp();
        await http.GetByteArrayAsync($"{silo.Url}/v1/campaigns?{query}");
        return Stopwatch.GetElapsedTime(started).TotalMilliseconds;
    }
}

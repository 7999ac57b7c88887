using static BidOrleans.Benchmarks.Markdown;

namespace BidOrleans.Benchmarks.Systems;

/// <summary>The whole process of <c>replay --direct</c>, at the usual size and at ten times it.</summary>
internal static class ScalingStudy
{
    public static async Task RunAsync(string[] logs)
    {
        Table("Log", "Median of five, s", "Peak memory, MB");
        foreach (var log in logs)
        {
            var runs = new List<(double Seconds, double Megabytes)>();
            while (runs.Count < 5)
                runs.Add(await ReplayAsync(log));
            Row(
                Path.GetFileName(log),
                $"{runs.Order().ElementAt(2).Seconds:0.0}",
                $"{runs.Max(run => run.Megabytes):0}"
            );
        }

        var usual = await ReplayAsync(Write(42_000, 10));
        Table("Size", "Seconds", "Times the usual", "Peak memory, MB", "Times the usual");
        foreach (var (rows, features) in ((int, int)[])[(42_000, 10), (420_000, 10), (42_000, 100)])
        {
            var run = (rows, features) == (42_000, 10) ? usual : await ReplayAsync(Write(rows, features));
            Row(
                $"{rows:N0} rows, {features} features",
                $"{run.Seconds:0.0}",
                $"{run.Seconds / usual.Seconds:0.0}",
                $"{run.Megabytes:0}",
                $"{run.Megabytes / usual.Megabytes:0.0}"
            );
        }
    }

    private static async Task<(double Seconds, double Megabytes)> ReplayAsync(string log)
    {
        using var replay = new Child("bidorleans", ["replay", log, "--direct", "--json"]);
        await replay.EndAsync();
        return (replay.Seconds, replay.PeakMegabytes);
    }

    /// <summary>The load test's traffic, with its ten features repeated from other rows to make more.</summary>
    private static string Write(int rows, int features)
    {
        var traffic = Cli.Load.Traffic.Simulated(Evaluation.Markets.Market.Create("spikes", 1, rows), rows);
        var path = Child.Scratch.NewPath();
        string Text(int row, int feature) =>
            traffic
                .Rows[(row + (997 * (feature / 10))) % rows]
                .Cells.Where(cell => cell.Column == feature % 10)
                .Select(cell => cell.Category ?? $"{cell.Number}")
                .FirstOrDefault("");
        File.WriteAllLines(
            path,
            traffic
                .Rows.Select(
                    (row, i) =>
                        $"{row.Value},{row.Floor},{row.MinToWin},{string.Join(',', Enumerable.Range(0, features).Select(feature => Text(i, feature)))}"
                )
                .Prepend(
                    $"value,floor,min_to_win,{string.Join(',', Enumerable.Range(0, features).Select(feature => $"f{feature}"))}"
                )
        );
        return path;
    }
}

namespace BidOrleans.Simulator.Notices;

/// <summary>Runs one of the <see cref="NoticeStudies"/> , and prints a row for each case that was drawn.</summary>
internal static class NoticeTable
{
    public static void Print(string study, int first, int seeds, int[] winRates)
    {
        NoticeStudies.Looks = seeds == 1 ? Console.Out : TextWriter.Null;
        foreach (var oftenWins in winRates.Select(percent => percent == 40))
        {
            var findings = System
                .Collections.Concurrent.Partitioner.Create(
                    Enumerable.Range(first, seeds),
                    System.Collections.Concurrent.EnumerablePartitionerOptions.NoBuffering
                )
                .AsParallel()
                .Select(seed => (Seed: seed, Found: NoticeStudies.All[study](new(seed, oftenWins))))
                .ToList();
            foreach (
                var alike in findings
                    .GroupBy(each => each.Found.Case)
                    .OrderBy(alike => alike.Key, StringComparer.Ordinal)
            )
            {
                Console.WriteLine(
                    $"{(oftenWins ? "40%" : "2%")}, {alike.Key}, {alike.Count()} seeds: {Summary([.. alike])}"
                );
            }
        }
    }

    private static string Summary(List<(int Seed, Finding Found)> runs)
    {
        string Range(string name)
        {
            var sorted = runs.OrderBy(run => run.Found.Figures[name]).ToList();
            string End(Index at) => $"{sorted[at].Found.Figures[name]:0.0%} (seed {sorted[at].Seed})";
            return $"{name} {sorted.Average(run => run.Found.Figures[name]):0.0%}, from {End(0)} to {End(^1)}";
        }

        var warnings = runs.SelectMany(run => run.Found.Warnings, (run, code) => (run.Seed, Code: code))
            .GroupBy(each => each.Code)
            .Select(code => $"{code.Key} in {code.Count()} (seed {code.Min(each => each.Seed)})");
        return string.Join("; ", runs[0].Found.Figures.Keys.Select(Range).Concat(warnings));
    }
}

namespace BidOrleans.Benchmarks;

/// <summary>Prints tables as the docs hold them.</summary>
internal static class Markdown
{
    public static void Table(params string[] headings) =>
        Console.WriteLine($"\n| {string.Join(" | ", headings)} |\n|{string.Concat(headings.Select(_ => "---|"))}");

    public static void Row(params IEnumerable<string> cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    /// <summary>The mean, and the range if there is more than one.</summary>
    public static string Spread(IEnumerable<double> figures, string format) =>
        figures.ToArray() is var all && all.Max() - all.Min() > 1e-9
            ? $"{all.Average().ToString(format, null)} ({all.Min().ToString(format, null)} to {all.Max().ToString(format, null)})"
            : all[0].ToString(format, null);
}

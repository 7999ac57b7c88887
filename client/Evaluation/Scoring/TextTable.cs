namespace BidOrleans.Evaluation.Scoring;

/// <summary>A table of results, for a terminal or a page. The first column is text and the rest are figures.</summary>
internal sealed record TextTable(string[] Headings, List<string[]> Rows)
{
    public static TextTable Of<T>(IEnumerable<T> items, List<(string Heading, Func<T, string> Cell)> columns) =>
        new(
            [.. columns.Select(column => column.Heading)],
            [.. items.Select(item => columns.Select(column => column.Cell(item)).ToArray())]
        );
}

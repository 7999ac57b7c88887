using nietras.SeparatedValues;

namespace BidOrleans.Evaluation.Logs;

/// <summary>Separated values. The header is the first line that has the required columns under some separator, so titles above it are passed over.</summary>
internal sealed class CsvTable : ITable
{
    private const int MaxTitleLines = 50;
    private const int CellsAhead = 16 << 10;
    private static readonly (char Mark, string Name)[] Separators =
    [
        (',', "commas"),
        (';', "semicolons"),
        ('\t', "tabs"),
        ('|', "bars"),
    ];

    private readonly LogText text;
    private readonly (char Mark, string Name) separator;
    private readonly int titleLines;
    private readonly string[] header;

    public CsvTable(LogText text, LogOptions options)
    {
        this.text = text;
        var (reader, required, best) = (
            text.Open(),
            options.Required.Select(options.NameOf).ToArray(),
            (Found: -1, Cells: 0)
        );
        header = [];
        for (
            var line = 0;
            line <= MaxTitleLines && best.Found < required.Length && reader.ReadLine() is { } candidate;
            line++
        )
        {
            foreach (var mark in Separators)
            {
                var cells = Split(candidate, mark.Mark, line + 1);
                var score = (
                    required.Count(name => ColumnName.Find(cells, name).Count > 0),
                    cells.Count(cell => cell.Length > 0)
                );
                if (score.Item2 > 0 && score.CompareTo(best) > 0)
                    (best, header, separator, titleLines) = (score, cells, mark, line);
            }
        }

        if (header.Length == 0)
            throw new LogException("it is empty");
    }

    public string Description =>
        $"CSV separated by {separator.Name}, {text.Description}{(titleLines > 0 ? $", header on line {titleLines + 1}" : "")}";

    public IReadOnlyList<string> Columns => header;

    public string Unit => "line";

    public bool FavoursDecimalPoint => separator.Mark == ',';

    public IEnumerable<TableRow> Rows() => ReadRows().Ahead(CellsAhead / header.Length);

    private IEnumerable<TableRow> ReadRows()
    {
        var source = text.Open();
        for (var line = 0; line <= titleLines; line++)
            source.ReadLine();
        var (rows, lastLine) = (default(SepReader), titleLines + 1L);
        try
        {
            while (Next(ref rows, source, ref lastLine) is { } row)
            {
                if (
                    row.Fault is not null
                    || (Array.Exists(row.Cells, cell => cell.Length > 0) && !row.Cells.SequenceEqual(header))
                )
                {
                    yield return row;
                }
            }
        }
        finally
        {
            rows?.Dispose();
        }
    }

    private static SepReaderOptions Options(char mark) =>
        Sep.New(mark).Reader(options => options with { HasHeader = false, DisableColCountCheck = true });

    private static string[] Split(string line, char mark, int number)
    {
        using var reader = Options(mark).FromText(line);
        if (!reader.MoveNext())
            return [];
        return reader.Current.ColCount > ITable.MaxColumns
            ? throw new LogException($"line {number} has more than {ITable.MaxColumns:N0} columns")
            : CellsOf(reader.Current, mark, out _);
    }

    /// <summary>Sep takes any quote to open a cell, so a stray one would silently swallow the cells, or lines, up to the next.</summary>
    private static string[] CellsOf(SepReader.Row row, char mark, out bool strayQuote)
    {
        (var cells, strayQuote) = (new string[row.ColCount], false);
        var hasQuotes = row.Span.Contains('"');
        for (var i = 0; i < cells.Length; i++)
        {
            var cell = row[i].Span.Trim();
            var quotes = hasQuotes ? cell.Count('"') : 0;
            var isQuoted = cell is ['"', .. var inside, '"'] && inside.Count("\"\"") * 2 == quotes - 2;
            strayQuote |= quotes > 0 && !isQuoted && (quotes % 2 == 1 || cell.ContainsAny(mark, '\n'));
            cells[i] = isQuoted
                ? cell[1..^1].Trim().ToString().Replace("\"\"", "\"", StringComparison.Ordinal)
                : cell.ToString();
        }

        return cells;
    }

    private TableRow? Next(ref SepReader? rows, TextReader source, ref long lastLine)
    {
        var line = lastLine + 1;
        try
        {
            if (!(rows ??= Options(separator.Mark).From(source)).MoveNext())
                return null;
        }
        catch (NotSupportedException)
        {
            throw new LogException($"line {line} opens a quote that is never closed");
        }

        var row = rows.Current;
        lastLine += 1 + row.Span.Count('\n');
        if (row.ColCount > ITable.MaxColumns)
            return new(line, [], $"has more than {ITable.MaxColumns:N0} cells");
        var cells = CellsOf(row, separator.Mark, out var strayQuote);

        // Skipping this one would skip every line that the quote swallowed.
        if (strayQuote)
        {
            throw new LogException(
                $"line {line} has a quote that is not closed, or is inside a cell that is not quoted; write it as \"a \"\" b\""
            );
        }

        var filled = Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;
        var fits =
            filled == 0
            || (filled <= header.Length && cells.Length > Array.FindLastIndex(header, name => name.Length > 0));
        return new(line, cells, fits ? null : $"has {cells.Length} cells where the header has {header.Length}");
    }
}

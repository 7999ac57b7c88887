using System.Text;

namespace BidOrleans.Evaluation.Logs;

/// <summary>
/// An auction log in any of the forms that people have. Opening it reads it through, so that every fault is found before
/// anything runs; after that it streams.
/// </summary>
internal sealed class AuctionLog : IAuctionSource
{
    private const int SampleCells = 40_000;

    private readonly LogOptions options;
    private readonly ITable table;
    private readonly TimeOrder order = new();

    private AuctionLog(LogFile file, LogOptions options, Action<AuctionRow>? survey)
    {
        (Name, this.options) = (file.Name, options);
        (table, Schema) = OpenTable(file, options);
        Check(survey);
    }

    public string Name { get; }

    public IReadOnlyList<string> Columns => table.Columns;

    public string Format => table.Description;

    public LogColumn[] Schema { get; }

    public List<string> Warnings { get; } = [];

    public long Count { get; private set; }

    public long Skipped { get; private set; }

    /// <inheritdoc cref="TimeOrder.Range"/>
    public (long First, long Last)? Times => order.Range;

    private int TimeColumn => Array.FindIndex(Schema, column => column.Role == Role.Time);

    /// <summary><paramref name="survey"/> is shown each good row, which saves its caller a pass.</summary>
    /// <exception cref="LogException">The log cannot be read.</exception>
    public static AuctionLog Open(LogFile file, LogOptions options, Action<AuctionRow>? survey = null)
    {
        try
        {
            return new(file, options, survey);
        }
        catch (Exception failure)
            when (failure is LogException or InvalidDataException or DecoderFallbackException or IOException)
        {
            throw new LogException(
                $"{file.Name}: "
                    + failure switch
                    {
                        InvalidDataException => "its gzip data is damaged or cut short",
                        DecoderFallbackException =>
                            "it has bytes that are not valid in the encoding that it was read in; see --encoding",
                        _ => failure.Message.TrimEnd('.'),
                    }
                    + "."
            );
        }
    }

    /// <summary>The rows that were counted on opening, even if the file has grown since.</summary>
    public IEnumerable<AuctionRow> Read()
    {
        var parser = new RowParser(Schema, options);
        var left = Count;
        var time = TimeColumn;
        var readTime = options.ReadsTimes && time >= 0 ? order.CreateReader() : null;
        foreach (var row in table.Rows())
        {
            if (parser.Parse(row, out _) is not { } auction)
                continue;
            yield return readTime is null ? auction : auction with { Time = readTime(row[time]) };
            if (--left == 0)
                yield break;
        }

        throw new LogException($"{Name}: it changed while it was being read.");
    }

    private static (ITable, LogColumn[]) OpenTable(LogFile file, LogOptions options)
    {
        (ITable, LogColumn[]) Learn(ITable table) => (table, LogSchema.Learn(table, options));
        switch (file.Head(4))
        {
            case [(byte)'P', (byte)'A', (byte)'R', (byte)'1']:
                return Learn(new ParquetTable(file));
            case [(byte)'P', (byte)'K', 3, 4] or [0xD0, 0xCF, 0x11, 0xE0]:
                throw new LogException("it is a workbook or a zip archive; save or unpack it as CSV");
            case [0x28, 0xB5, 0x2F, 0xFD]
            or [0xFD, (byte)'7', (byte)'z', (byte)'X']
            or [(byte)'B', (byte)'Z', (byte)'h', _]:
                throw new LogException(
                    "it is compressed, but not with gzip; unpack it, or pipe it in and give - as the log"
                );
        }

        var text = LogText.Of(file, options.Encoding);
        try
        {
            return Learn(TextTable(text, options));
        }
        catch (DecoderFallbackException) when (text.IsGuess)
        {
            return Learn(TextTable(text.AsLegacy(), options));
        }
    }

    private static ITable TextTable(LogText text, LogOptions options)
    {
        var start = new char[4096];
        return start.AsSpan(0, text.Open().ReadBlock(start)).TrimStart() switch
        {
            ['{', ..] => new JsonLinesTable(text),
            ['[', .. var rest] when rest.TrimStart() is ['{', ..] => throw new LogException(
                "it is a JSON array; write one object a line, as with: jq -c '.[]'"
            ),
            _ => new CsvTable(text, options),
        };
    }

    /// <summary>A spreadsheet's last row of sums would pass for one huge auction.</summary>
    private static bool IsTotal(in TableRow row) =>
        Array.Find(row.Cells, cell => cell.Length > 0)?.TrimEnd(':').ToUpperInvariant()
            is "TOTAL"
                or "TOTALS"
                or "GRAND TOTAL"
                or "SUM";

    private void Check(Action<AuctionRow>? survey)
    {
        var parser = new RowParser(Schema, options);
        var sample = new List<AuctionRow>();
        string? firstFault = null;
        var time = TimeColumn;
        var (prices, last) = (new PriceChecks(), default(TableRow?));
        foreach (var row in table.Rows())
        {
            if (parser.Parse(row, out var problem) is not { } auction)
            {
                (firstFault, Skipped) = (firstFault ?? $"{table.Unit} {row.Line} {problem}", Skipped + 1);
                if (options.SkipBadRows)
                    continue;
                throw new LogException($"{firstFault}; --skip-bad-rows would skip and count such rows");
            }

            (Count, last) = (Count + 1, row);
            order.Add(row[time], row.Line);
            prices.Add(auction);
            survey?.Invoke(auction);
            if (sample.Count * Schema.Length < SampleCells)
                sample.Add(auction);
        }

        if (last is not { } final)
        {
            throw new LogException(
                firstFault is null ? "it has no rows under its header" : $"none of its rows is good: {firstFault}"
            );
        }

        if (
            prices.EndsInSums(hasValues: options.Value is null)
            || (
                IsTotal(final)
                && sample.TrueForAll(auction => auction.Value <= parser.Parse(final, out _)!.Value)
                && Count > 1
            )
        )
        {
            throw new LogException($"{table.Unit} {final.Line} is a row of totals, not an auction; remove it");
        }

        if (Skipped > 0)
            Warnings.Add($"skipped {Skipped:N0} bad {(Skipped == 1 ? "row" : "rows")}; the first: {firstFault}.");
        if (order.Warning(table.Unit) is { } disorder)
            Warnings.Add(disorder);
        Warnings.AddRange([.. prices.Warnings(sample), .. ColumnWarnings.Find(Schema, sample, table)]);
    }
}

using static BidOrleans.Evaluation.Logs.LogException;

namespace BidOrleans.Evaluation.Logs;

/// <summary>
/// An auction log in any of the forms that people have. Opening it reads it through, so that every fault is found before
/// anything runs; after that it streams.
/// </summary>
internal sealed class AuctionLog : IAuctionSource
{
    /// <summary>This many bad cells may be slips, however short the log.</summary>
    private const int FewSkipped = 3;

    private readonly LogOptions options;
    private readonly ITable table;
    private readonly TimeOrder order = new();
    private readonly int groupColumn;
    private readonly RowFingerprint? fingerprint;
    private readonly PriceFilter? priceFilter;
    private string? firstFault;
    private long skippedForOutcome;

    private AuctionLog(string name, ITable table, LogOptions options)
    {
        Name = name;
        this.table = table;
        this.options = options;
        Schema = LogSchema.Learn(table, options);
        groupColumn = options.GroupBy is { } column ? ColumnRoles.Locate(table.Columns, column, "--by") : -1;
        fingerprint = options.IsImport ? new(Schema) : null;
        priceFilter = ColumnOf(Role.Won) is not null && ColumnOf(Role.MinToWin) is not null ? SurveyPrices() : null;
    }

    public string Name { get; }

    public IReadOnlyList<string> Columns => table.Columns;

    public string Format => table.Description;

    public LogColumn[] Schema { get; }

    /// <summary>All that the user should know of how it was read, with the <see cref="Hazards"/>.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>The faults that would teach a campaign a wrong market.</summary>
    public List<string> Hazards { get; } = [];

    public long Count { get; private set; }

    public long Skipped { get; private set; }

    /// <inheritdoc cref="TimeOrder.Range"/>
    public (long First, long Last)? Times => order.Range;

    public static AuctionLog Open(LogFile file, LogOptions options, Action<AuctionRow>? survey = null) =>
        Open([file], options, survey);

    /// <summary><paramref name="survey"/> is shown each good row, which saves its caller a pass. Leaks are still among its cells.</summary>
    /// <exception cref="LogException">The log cannot be read.</exception>
    public static AuctionLog Open(IReadOnlyList<LogFile> files, LogOptions options, Action<AuctionRow>? survey = null)
    {
        var name = files.Count == 1 ? files[0].Name : $"{files.Count:N0} files";
        var joined = files.Count == 1 ? null : new JoinedTable(files, options);
        return Tables.Naming(name, () =>
        {
            var log = joined is null
                ? Tables.Open(files[0], options, table => new AuctionLog(name, table, options))
                : new AuctionLog(name, joined, options);
            log.Check(survey);
            return log;
        });
    }

    public LogColumn? ColumnOf(Role role) => Array.Find(Schema, column => column.Role == role);

    /// <summary>The rows that were counted on opening, even if the file has grown since.</summary>
    public IEnumerable<AuctionRow> Read()
    {
        var parser = new RowParser(Schema, options);
        var left = Count;
        var time = options.ReadsTimes ? ColumnOf(Role.Time) : null;
        var readTime = TimeOrder.CreateReader(order);
        foreach (var row in table.Rows())
        {
            if (parser.Parse(row, out _) is not { } parsed)
                continue;
            var auction = Complete(parsed, row);
            yield return time is null ? auction : auction with { Time = readTime(row[time.Index]) };
            if (--left == 0)
                yield break;
        }

        throw new LogException($"{Name}: it changed while it was being read.");
    }

    /// <summary>A spreadsheet's last row of sums would pass for one huge auction.</summary>
    private static bool IsLabelledTotal(in TableRow row) =>
        Array.Find(row.Cells, cell => cell.Length > 0)?.TrimEnd(':').ToUpperInvariant()
            is "TOTAL"
                or "TOTALS"
                or "GRAND TOTAL"
                or "SUM";

    private PriceFilter SurveyPrices()
    {
        var filter = new PriceFilter();
        var parser = new RowParser([.. Schema.Where(column => column.Role != Role.Feature)], options);
        foreach (var row in table.Rows())
        {
            if (parser.Parse(row, out _) is { } auction)
                filter.Survey(auction);
        }

        return filter;
    }

    private AuctionRow Complete(AuctionRow parsed, in TableRow row)
    {
        var auction = priceFilter?.Apply(parsed) ?? parsed;
        if (groupColumn >= 0)
            auction = auction with { Group = GroupOf(row) };
        if (fingerprint is not null)
            auction = auction with { Origin = OriginOf(row, parsed.MinToWin) };
        return auction;
    }

    private string? GroupOf(in TableRow row)
    {
        if (groupColumn < 0)
            return null;
        return NumberText.IsMissing(row[groupColumn]) ? "" : row[groupColumn];
    }

    private RowOrigin OriginOf(in TableRow row, double reportedPrice) =>
        new(JoinedTable.FileOf(row.Line), fingerprint!.Of(row), reportedPrice);

    private void Check(Action<AuctionRow>? survey)
    {
        var parser = new RowParser(Schema, options);
        var prices = new PriceChecks();
        var reservoir = new RowSample(Schema.Length);
        var timeColumn = ColumnOf(Role.Time)?.Index ?? -1;
        (TableRow Row, AuctionRow Auction)? last = null;
        foreach (var row in table.Rows())
        {
            if (parser.Parse(row, out var problem) is not { } parsed)
            {
                Skip($"{table.Place(row.Line)} {problem}", parser);
                if (row.Fault is null && fingerprint is not null)
                    options.SkippedRow?.Invoke(GroupOf(row), OriginOf(row, double.NaN));
                continue;
            }

            var auction = Complete(parsed, row);
            Count++;
            last = (row, auction);
            order.Add(row[timeColumn], row.Line);
            prices.Add(auction);
            survey?.Invoke(auction);
            reservoir.Add(auction, row.Line);
        }

        if (last is not var (lastRow, lastAuction))
        {
            throw new LogException(
                firstFault is null ? "it has no rows under its header" : $"none of its rows is good: {firstFault}"
            );
        }

        var sampled = reservoir.InOrder();
        var sample = sampled.ConvertAll(row => row.Auction);
        var isLargest = Count > 1 && sample.TrueForAll(auction => auction.Value <= lastAuction.Value);
        if (prices.EndsInSums(hasValues: options.Value is null) || (isLargest && IsLabelledTotal(lastRow)))
            throw new LogException($"{table.Place(lastRow.Line)} is a row of totals, not an auction; remove it");

        Hazards.AddRange([.. SkipHazards(), .. prices.Hazards(sampled, table)]);
        Warnings.AddRange([.. RowWarnings(), .. Hazards, .. priceFilter?.Warnings() ?? []]);
        LeaveOutLeaks(sample);
        Warnings.AddRange(ColumnWarnings.Find(Schema, sample, table));
    }

    private void Skip(string fault, RowParser parser)
    {
        if (!options.SkipBadRows)
            throw new LogException($"{fault}; {AdviceFor(parser)}");
        firstFault ??= fault;
        Skipped++;
        skippedForOutcome += parser.FaultyRole is Role.MinToWin or Role.Won ? 1 : 0;
    }

    /// <summary>What a row says of its price or its outcome mostly hangs on who won it, so to skip many such rows is never advised.</summary>
    private string AdviceFor(RowParser parser)
    {
        if (parser.LacksPrice)
            return "where prices are missing, the log needs your own bids and their outcomes (--bid-column, --won-column), which give bounds and an estimate";
        if (parser.FaultyRole == Role.Won)
            return "write 1 for a win and 0 for a loss";
        if (parser.FaultyRole == Role.MinToWin && ColumnOf(Role.MinToWin)!.Tally.IsOftenText)
            return "leave the cell empty where the price is not known";
        return "--skip-bad-rows would skip and count such rows";
    }

    private IEnumerable<string> SkipHazards()
    {
        if (100 * skippedForOutcome > Count && skippedForOutcome > FewSkipped)
            yield return $"{skippedForOutcome:N0} rows were skipped for their price or their outcome. If those are your losses or your wins, the results are biased. Give the log the columns bid and won, leave unknown prices empty, and skip nothing.";
    }

    private IEnumerable<string> RowWarnings()
    {
        if (Skipped > 0)
            yield return $"skipped {Skipped:N0} bad {(Skipped == 1 ? "row" : "rows")}; the first: {firstFault}.";
        if (ColumnOf(Role.Won) is { Tally.Missing: > 0 } won)
            yield return $"column {Quote(won.Name)} is empty in {won.Tally.Missing:N0} rows, which are read as losses.";
        if (order.Warning(table) is { } disorder)
            yield return disorder;
    }

    private void LeaveOutLeaks(List<AuctionRow> sample)
    {
        foreach (var column in Schema.Where(column => column is { Role: Role.Feature, IsKept: false }).ToList())
        {
            if (LeakDetector.Examine(column, sample) is not { } behaviour)
                continue;
            Schema[column.Index] = column with { Role = Role.Leak };
            Warnings.Add(
                $"column {Quote(column.Name)} looks like a leak of the outcome, and is left out: {behaviour}. If it is known before the bid, say --keep {Quote(column.Name)}."
            );
        }
    }
}

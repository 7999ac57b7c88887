using BidOrleans.Evaluation.Logs.Joins;
using static BidOrleans.Evaluation.Logs.LogException;

namespace BidOrleans.Evaluation.Logs;

/// <summary>
/// An auction log in any of the forms that people have. Opening it reads it through, so that every fault is found
/// before anything runs; after that it streams.
/// </summary>
internal sealed class AuctionLog : IAuctionSource, IDisposable
{
    private readonly LogOptions options;
    private readonly ITable table;
    private readonly TimeOrder order = new();
    private readonly BadRows badRows;
    private readonly int groupColumn;
    private BidJoin? join;
    private PriceFilter? priceFilter;

    private AuctionLog(string name, ITable table, LogOptions options)
    {
        Name = name;
        this.table = table;
        this.options = options;
        Schema = LogSchema.Learn(table, options);
        badRows = new(table, Schema, options);
        groupColumn = options.GroupBy is { } column ? ColumnRoles.Locate(table.Columns, column, "--by") : -1;
    }

    public string Name { get; }

    public IReadOnlyList<string> Columns => table.Columns;

    public string Format => table.Description;

    public LogColumn[] Schema { get; }

    public WinLog? Wins => options.Wins;

    /// <summary>Null if the log has no auction ids to join by.</summary>
    public JoinCounts? Joined => join?.Counts;

    /// <summary>What was joined, dropped and converted.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>All that may be wrong with how it was read, with the <see cref="Hazards"/>.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>Those of the warnings that are about one column.</summary>
    public List<string> OfColumns { get; } = [];

    /// <summary>The faults that would teach a campaign a wrong market.</summary>
    public List<string> Hazards { get; } = [];

    /// <summary>The sign or code that its prices or their columns' names carry, if any.</summary>
    public string? Currency { get; private set; }

    public long Count { get; private set; }

    public long Skipped => badRows.Skipped;

    /// <inheritdoc cref="TimeOrder.Range"/>
    public (long First, long Last)? Times => order.Range;

    /// <inheritdoc cref="TimeOrder.Period"/>
    public Period? Period => order.Period;

    public static AuctionLog Open(LogFile file, LogOptions options, Action<AuctionRow>? survey = null) =>
        Open([file], options, survey);

    /// <summary>
    /// <paramref name="survey"/> is shown each good row, which saves its caller a pass. Leaks are still among its
    /// cells.
    /// </summary>
    /// <exception cref="LogException">The log cannot be read.</exception>
    public static AuctionLog Open(IReadOnlyList<LogFile> files, LogOptions options, Action<AuctionRow>? survey = null)
    {
        var name = files.Count == 1 ? files[0].Name : $"{files.Count:N0} files";
        var log = Tables.Open(name, files, options, table => new AuctionLog(name, table, options));
        try
        {
            Tables.Naming(name, () =>
            {
                log.Join();
                log.SurveyPrices();
                log.Check(survey);
            });
            return log;
        }
        catch
        {
            log.Dispose();
            throw;
        }
    }

    public LogColumn? ColumnOf(Role role) => Array.Find(Schema, column => column.Role == role);

    /// <summary>The rows that were counted on opening, even if the file has grown since.</summary>
    public IEnumerable<AuctionRow> Read()
    {
        var parser = new RowParser(Schema, options);
        var left = Count;
        var time = options.ReadsTimes ? ColumnOf(Role.Time) : null;
        var id = options.IsImport ? ColumnOf(Role.AuctionId) : null;
        var readTime = TimeOrder.CreateReader(order);
        foreach (var row in Rows())
        {
            if (row.IsRepeat || parser.Parse(row) is not { } parsed)
                continue;
            var auction = Complete(parsed, row);
            if (id is not null && RowParser.IdOf(row[id.Index]).ToString() is { Length: > 0 } auctionId)
                auction = auction with { AuctionId = auctionId };
            yield return time is null ? auction : auction with { Time = readTime(row[time.Index]) };
            if (--left == 0)
                yield break;
        }

        throw new LogException($"{Name}: it changed while it was being read.");
    }

    public void Dispose() => join?.Dispose();

    private IEnumerable<TableRow> Rows() => join?.Mark(table.Rows()) ?? table.Rows();

    private void Join()
    {
        if (ColumnOf(Role.AuctionId) is not { } id)
            return;
        join = BidJoin.Of(table, Schema, options);
        if (join.Counts is { Wins: 0, WinsWithoutBid: > 0 })
        {
            throw new LogException(
                $"no win in {Wins!.Name} has the {Quote(id.Name)} of a bid; check that both are for the same days, and write their ids alike"
            );
        }

        Notes.AddRange(join.Counts.Notes(Wins, id.Name));
        if (Wins is null)
            return;
        Warnings.AddRange([.. join.Counts.Warnings(Wins), .. Wins.Warnings()]);
        Hazards.AddRange(join.Counts.Hazards(Wins));
    }

    private void SurveyPrices()
    {
        LogColumn[] withoutFeatures = Array.ConvertAll(Schema, column =>
            column.Role == Role.Feature ? column with { Role = Role.Ignored } : column
        );
        var parser = new RowParser(withoutFeatures, options);
        if (!parser.HasOutcomes || !Schema.Concat(Wins?.Schema ?? []).Any(column => column.Role == Role.MinToWin))
            return;
        priceFilter = new();
        foreach (var row in Rows())
        {
            options.Cancellation.ThrowIfCancellationRequested();
            if (!row.IsRepeat && parser.Parse(row) is { } auction)
                priceFilter.Survey(auction);
        }
    }

    private AuctionRow Complete(AuctionRow parsed, in TableRow row)
    {
        var auction = priceFilter?.Apply(parsed) ?? parsed;
        return groupColumn >= 0 || options.IsImport
            ? auction with
            {
                Group = GroupOf(row),
                File = JoinedTable.FileOf(row.Line),
            }
            : auction;
    }

    private string? GroupOf(in TableRow row)
    {
        if (groupColumn < 0)
            return null;
        return NumberText.IsMissing(row[groupColumn]) ? "" : RowParser.CategoryOf(row[groupColumn]);
    }

    private void Check(Action<AuctionRow>? survey)
    {
        var parser = new RowParser(Schema, options);
        var origins = options.IsImport ? new ImportOrigins(table, Schema, options) : null;
        var totals = new TotalsRow(Schema);
        var prices = new PriceChecks();
        var reservoir = new RowSample(Schema.Length);
        var timeColumn = ColumnOf(Role.Time)?.Index ?? -1;
        foreach (var row in Rows())
        {
            options.Cancellation.ThrowIfCancellationRequested();
            var parsed = parser.Parse(row);
            if (parsed is null)
                badRows.Add(row, totals.Is(row) ? TotalsRow.Fault : parser.Fault!);
            else
                totals.Add(row, parsed);
            if (parsed is null || row.IsRepeat)
            {
                var isRepeat = parsed is not null;
                if (row.Fault is null && origins is not null)
                    options.Dropped?.Invoke(new(GroupOf(row), JoinedTable.FileOf(row.Line), origins.Of(row), isRepeat));
                continue;
            }

            var auction = Complete(parsed, row);
            Count++;
            order.Add(row[timeColumn], row.Line);
            prices.Add(auction);
            survey?.Invoke(origins is null ? auction : auction with { Origin = origins.Of(row) });
            reservoir.Add(auction, row.Line);
        }

        if (Count == 0 && badRows.FirstFault is { } fault)
            throw new LogException($"none of its rows is good: {fault}");
        if (Count == 0)
            throw new LogException("it has no rows under its header");
        if (totals.LastLine is { } line)
            throw new LogException($"{table.Place(line)} {TotalsRow.Fault.Problem}; remove it");
        Currency = parser.Currency ?? ColumnName.CurrencyOf((ColumnOf(Role.Bid) ?? ColumnOf(Role.MinToWin))!.Name);
        Review(reservoir.InOrder(), prices);
    }

    private void Review(List<SampledRow> sampled, PriceChecks prices)
    {
        Notes.AddRange(ColumnNotes.Conversions(Schema, options));
        Hazards.AddRange([.. badRows.Hazards(Count), .. prices.Hazards(sampled, table)]);
        Warnings.AddRange([.. RowWarnings().OfType<string>(), .. Hazards, .. priceFilter?.Warnings() ?? []]);

        var sample = sampled.ConvertAll(row => row.Auction);
        LeaveOutLeaks(sample);
        OfColumns.AddRange([.. ColumnNotes.Errors(Schema, table), .. ColumnWarnings.Find(Schema, sample, table)]);
        Warnings.AddRange(OfColumns);
    }

    private IEnumerable<string?> RowWarnings()
    {
        yield return badRows.Warning;
        if (Wins is null && ColumnOf(Role.Won) is { Tally.Missing: > 0 } won)
            yield return $"column {Quote(won.Name)} is empty in {won.Tally.Missing:N0} rows, which are read as losses.";
        yield return order.Warning(table);
    }

    private void LeaveOutLeaks(List<AuctionRow> sample)
    {
        foreach (var column in Schema.Where(column => column is { Role: Role.Feature, IsKept: false }).ToList())
        {
            if (LeakDetector.Examine(column, sample) is not { } behaviour)
                continue;
            Schema[column.Index] = column with { Role = Role.Leak };
            var name = Quote(column.Name);
            OfColumns.Add(
                $"column {name} looks like a leak of the outcome, and is left out: {behaviour}. If it is known before the bid, say --keep {name}."
            );
            if (column.IsInput)
                Warnings.Add($"--value reads {name}, which looks like a leak. A value must be known before the bid.");
        }
    }
}

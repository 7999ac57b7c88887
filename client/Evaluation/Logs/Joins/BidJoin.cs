using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace BidOrleans.Evaluation.Logs.Joins;

/// <summary>
/// Finds the bids that were delivered twice, and the win of each bid. The database holds only row numbers, hashes and
/// prices, and its answers are laid beside the log's own rows whenever those are read.
/// </summary>
internal sealed class BidJoin : IDisposable
{
    private const int MostSharedColumns = 16;

    private readonly Database database = Database.ForTables();

    /// <summary>The columns that bids and wins both have, besides the auction's id.</summary>
    private readonly List<(LogColumn OfBids, LogColumn OfWins)> shared = [];

    private BidJoin() { }

    public JoinCounts Counts { get; private set; } = new();

    public static BidJoin Of(ITable bids, LogColumn[] schema, LogOptions options)
    {
        var join = new BidJoin();
        try
        {
            join.shared.AddRange(SharedColumns(schema, options.Wins?.Schema ?? []));
            var rows = join.LoadBids(bids, schema, options.Cancellation);
            var repeats = JoinQueries.DropRepeats(join.database, join.shared.Count);
            join.LoadWins(options.Wins, options.Cancellation);
            var names = join.shared.ConvertAll(pair => pair.OfBids.Name);
            join.Counts = JoinQueries.Match(join.database, names) with { Rows = rows, RepeatedBids = repeats };
            return join;
        }
        catch
        {
            join.Dispose();
            throw;
        }
    }

    /// <summary>The same rows as were joined, each with what was found of it.</summary>
    public IEnumerable<TableRow> Mark(IEnumerable<TableRow> rows)
    {
        using var marks = JoinQueries.Marks(database).GetEnumerator();
        var hasMark = marks.MoveNext();
        var number = 0L;
        foreach (var row in rows)
        {
            if (!hasMark || marks.Current.Row != number++)
            {
                yield return row;
                continue;
            }

            yield return row with
            {
                IsRepeat = marks.Current.Notice is null,
                Notice = marks.Current.Notice,
            };
            hasMark = marks.MoveNext();
        }
    }

    public void Dispose() => database.Dispose();

    private static IEnumerable<(LogColumn, LogColumn)> SharedColumns(LogColumn[] bids, LogColumn[] wins) =>
        bids.Where(column => column.Role is Role.Feature or Role.Ignored && column.Name.Length > 0)
            .Join(wins.Where(column => column.Role == Role.Ignored), KeyOf, KeyOf, (bid, win) => (Bid: bid, Win: win))
            .OrderByDescending(pair => LikelyNames.IsIdentity(pair.Bid.Name))
            .Take(MostSharedColumns);

    private static string KeyOf(LogColumn column) => ColumnName.Normalize(column.Name);

    private static long HashOf(string cell, long seed = 0) =>
        (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(RowParser.IdOf(cell)), seed);

    /// <summary>Returns how many rows there are. One with no id can be neither a repeat nor a win.</summary>
    private long LoadBids(ITable bids, LogColumn[] schema, CancellationToken cancellation)
    {
        var id = Array.Find(schema, column => column.Role == Role.AuctionId)!;
        var bid = Array.Find(schema, column => column.Role == Role.Bid);

        // A column with no name is a row's number, as pandas writes it.
        var named = Array.FindAll(schema, column => column.Name.Length > 0);
        using var appender = JoinQueries.CreateBids(database, shared.Count);
        var number = -1L;
        foreach (var row in bids.Rows())
        {
            cancellation.ThrowIfCancellationRequested();
            number++;
            if (row.Fault is not null || NumberText.IsMissing(row[id.Index]))
                continue;
            var cells = appender.CreateRow();
            cells.AppendValue(number);
            cells.AppendValue(HashOf(row[id.Index]));
            cells.AppendValue((float?)bid?.PriceIn(row));
            cells.AppendValue(named.Aggregate(0L, (hash, column) => HashOf(row[column.Index], hash)));
            shared.ForEach(pair => cells.AppendValue(HashOf(row[pair.OfBids.Index])));
            cells.EndRow();
        }

        return number + 1;
    }

    private void LoadWins(WinLog? wins, CancellationToken cancellation)
    {
        using var appender = JoinQueries.CreateWins(database, shared.Count);
        if (wins is null)
            return;
        var id = Array.Find(wins.Schema, column => column.Role == Role.AuctionId)!;
        foreach (var (row, notice, paid) in wins.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            var cells = appender.CreateRow();
            cells.AppendValue(row.Line);
            cells.AppendValue(HashOf(row[id.Index]));
            cells.AppendValue((float?)paid);
            cells.AppendValue(notice.Won);
            cells.AppendValue(notice.MinToWin);
            cells.AppendValue(notice.Realised);
            shared.ForEach(pair => cells.AppendValue(HashOf(row[pair.OfWins.Index])));
            cells.EndRow();
        }
    }
}

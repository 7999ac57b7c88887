using System.Runtime.InteropServices;

namespace BidOrleans.Engine.Ledgers;

/// <summary>
/// All that follows from a campaign's log up to one position. It changes only by applying a batch that is in the store.
/// </summary>
internal sealed class LedgerState(OutcomeFiles files, int maxLosses, ImportProgress[] imports)
{
    private readonly List<ImportProgress> imports = [.. imports];

    /// <summary>The position of the next append.</summary>
    public long End { get; private set; }

    /// <summary>The last batch, without its lists: the totals and horizons that are durable.</summary>
    public LogBatch Last { get; private set; } = new();

    public OutcomeMemory Memory { get; } = new(files, maxLosses);

    public WaitingBids Waiting { get; private set; } = new();

    public LogIndex Index { get; private set; } = new();

    public RecentBids Recent { get; private set; } = new();

    public Books Books { get; private set; } = new();

    /// <summary>
    /// From the last lease before the log was read, until it was. A crash may have come at any time in this.
    /// </summary>
    public Period Downtime { get; set; }

    public ImportProgress[] Imports => [.. imports];

    public LedgerCheckpoint ToCheckpoint() =>
        new()
        {
            End = End,
            Last = Last,
            Imports = Imports,
            Memory = Memory.ToStored(),
            Waiting = Waiting,
            Index = Index,
            Recent = Recent,
            Books = Books,
        };

    public void Restore(LedgerCheckpoint stored)
    {
        stored.Books.Audit(stored.Last.Totals);
        (End, Last, Waiting, Index, Recent, Books) = (
            stored.End,
            stored.Last,
            stored.Waiting,
            stored.Index,
            stored.Recent,
            stored.Books
        );
        Array.ForEach(stored.Imports, Note);
        Memory.Restore(stored.Memory);
    }

    /// <summary>A copy to look at, whose books and totals are as they would be after an event.</summary>
    public LedgerState Suppose(BookEvent next, long now)
    {
        var copy = (LedgerState)MemberwiseClone();
        copy.Books = Books.Decode(Codec.Encode(Books));
        copy.Books.Apply(Last with { Events = [next], Moment = new(now, Unheard: 0) });
        copy.Last = Last with { Totals = copy.Books.Accounts.Totals.Sum };
        return copy;
    }

    public LedgerSummary Summarize(long fitted, long now) =>
        new(Last with { Horizons = Memory.Horizons }, Waiting.At(now), Index.Settled(fitted, now), Recent.WinsInARow);

    public long RowsOf(long import) => imports.Find(progress => progress.Id == import).Rows;

    /// <summary>The batch that would follow the last, with these records, counts and events.</summary>
    public LogBatch Next(long now, List<LogRecord> records, BidCount[] counts, BookEvent[] events)
    {
        var counted = counts.Sum(count => count.Bids);
        var counters = Last.Counters with { TrackedBids = Last.Counters.TrackedBids + counted };
        var pending = Waiting.LatelyAt(now) + counted;
        var until = counts.Aggregate(Waiting.Until, (latest, count) => Math.Max(latest, count.LossAt));
        var winsInARow = Recent.WinsInARow;
        foreach (ref readonly var record in CollectionsMarshal.AsSpan(records))
        {
            counters = counters.With(record);
            pending += WaitingBids.Change(record);
            until = Math.Max(until, record.Issued.Deadlines.LossAt);
            winsInARow = RecentBids.WinsInARowAfter(winsInARow, record);
        }

        return new()
        {
            Counters = counters,
            Totals = Books.TotalsAfter(events, records),
            Horizons = Memory.HorizonsAt(now),
            Waiting = new(pending, until, winsInARow),
            Counts = counts,
            Events = events,
            Records = records,
        };
    }

    /// <exception cref="InvalidDataException">The books do not balance after it. This state is then of no more
    /// use.</exception>
    public void Apply(long position, long next, LogBatch batch)
    {
        if (!batch.IsCopy)
            Books.Apply(batch);
        Books = batch.Books ?? Books;
        if (!batch.IsCopy || batch.Books is not null)
            Books.Audit(batch.Totals, withLeases: batch.IsCopy || batch.Events.Length > 0);

        Waiting.Tidy(batch.Moment.Now);
        foreach (ref readonly var record in CollectionsMarshal.AsSpan(batch.Records))
            Remember(record);
        foreach (var count in batch.Counts)
            Waiting.Add(count);
        foreach (var outcome in batch.Remembered)
            Memory.Remember(outcome);

        Memory.Raise(batch.Horizons);
        Index.Add(position, batch);
        Note(batch.Import);
        Last = batch.Headers();
        End = next;
    }

    private void Remember(in LogRecord record)
    {
        Recent.Add(record);
        if (record.Issued.Time == 0)
            return;

        Waiting.Add(record);
        Memory.Track(record);
        if (record.Kind != OutcomeKind.Silence)
            Memory.Remember(KnownOutcome.Of(record));
    }

    private void Note(ImportProgress import)
    {
        if (import.Rows == 0 || import.Rows <= RowsOf(import.Id))
            return;
        imports.RemoveAll(earlier => earlier.Id == import.Id);
        imports.Add(import);
        imports.RemoveRange(0, Math.Max(0, imports.Count - CampaignState.MaxImports));
    }
}

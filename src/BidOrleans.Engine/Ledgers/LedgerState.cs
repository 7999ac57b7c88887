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

    public ToldBids Told { get; private set; } = new();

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
            Told = Told,
            Index = Index,
            Recent = Recent,
            Books = Books,
        };

    public void Restore(LedgerCheckpoint stored)
    {
        stored.Books.Audit(stored.Last.Totals);
        (End, Last, Told, Index, Recent, Books) = (
            stored.End,
            stored.Last,
            stored.Told,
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
        copy.Books.Apply(Last with { Events = [next], WrittenAt = now });
        copy.Last = Last with { Totals = copy.Books.Accounts.Totals.Sum };
        return copy;
    }

    /// <inheritdoc cref="NoticeBook.At"/>
    public NoticeReading NoticesAt(long now) => Books.Accounts.Notices.At(now);

    public LedgerSummary Summarize(long fitted, long now) =>
        new(
            Last with
            {
                Horizons = Memory.Horizons,
            },
            NoticesAt(now).Pending.Bids,
            Index.Settled(fitted, NoticesAt(now))
        );

    public long RowsOf(long import) => imports.Find(progress => progress.Id == import).Rows;

    /// <summary>The batch that would follow the last, with these records, counts and events.</summary>
    public LogBatch Next(long now, List<LogRecord> records, BidCount[] counts, BookEvent[] events)
    {
        var counters = Last.Counters with { CountedBids = Last.Counters.CountedBids + counts.Sum(count => count.Bids) };
        var until = counts.Aggregate(0L, (latest, count) =>
            Math.Max(latest, Math.Max(count.LossAt, now + ChannelReading.Lag))
        );
        foreach (ref readonly var record in CollectionsMarshal.AsSpan(records))
            counters = counters.With(record);

        // It is worked out afresh once a second, which is cheap enough for every commit.
        var (pending, waitedUntil) =
            now / 1000 == Last.WrittenAt / 1000 ? (Last.Waiting.Pending, Last.Waiting.Until) : NoticesAt(now).Pending;

        return new()
        {
            Counters = counters,
            Totals = Books.TotalsAfter(events, records),
            Horizons = Memory.HorizonsAt(now),
            Waiting = new(pending + counters.Unanswered - Last.Counters.Unanswered, Math.Max(until, waitedUntil)),
            WrittenAt = now,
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

        foreach (ref readonly var record in CollectionsMarshal.AsSpan(batch.Records))
            Remember(record);
        foreach (var count in batch.Counts)
            Told.Add(count);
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

        Memory.Track(record);
        if (record.Kind == OutcomeKind.Silence)
            Told.AddSample(record.Issued.BidId);
        else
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

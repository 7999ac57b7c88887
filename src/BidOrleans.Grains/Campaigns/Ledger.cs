using System.Runtime.InteropServices;

namespace BidOrleans.Grains.Campaigns;

/// <summary>
/// A campaign's log, and all that follows from it. Memory changes only by applying a batch that is in the store, and an append
/// names the position that it expects. So after a failed write, or beside a second activation, it reads what it missed and decides again.
/// One call at a time.
/// </summary>
internal sealed class Ledger(
    IStore store,
    string folder,
    int maxRememberedBids,
    ImportProgress[] imports,
    SiloMetrics metrics
)
{
    private const int Attempts = 5;

    private readonly List<ImportProgress> imports = [.. imports];
    private long durablyExpiredBefore;

    /// <summary>The position of the next append.</summary>
    public long End { get; private set; }

    public Totals Totals { get; private set; }

    public BidMemory Memory { get; } = new(maxRememberedBids);

    public LogIndex Index { get; } = new();

    public RecentBids Recent { get; } = new();

    public ImportProgress[] Imports => [.. imports];

    /// <summary>False until the log has been read, and after a write whose fate is unknown.</summary>
    public bool IsCurrent { get; private set; }

    public async Task CatchUpAsync()
    {
        if (IsCurrent)
            return;
        await foreach (var entry in store.ReadAsync(folder, End))
            Apply(entry.Position, entry.Next, LogBatch.Decode(entry.Batch.Span));
        IsCurrent = true;
    }

    public async Task<Fate[]> CommitAsync(List<LogRecord> records, long expiredBefore)
    {
        var fates = new Fate[records.Count];
        Memory.Expire(expiredBefore);
        await AppendAsync(() =>
        {
            var (totals, accepted, staged) = (
                Totals,
                new List<LogRecord>(records.Count),
                new Dictionary<ulong, OutcomeKind>(records.Count)
            );
            for (var i = 0; i < records.Count; i++)
            {
                var record = records[i];
                var before = staged.TryGetValue(record.BidId, out var kind) ? kind : Memory.Find(record.BidId);
                fates[i] =
                    record.Time < Memory.ExpiredBefore ? Fate.Expired
                    : before >= record.Kind ? Fate.Duplicate
                    : record.DroppedPrice ? Fate.AcceptedWithoutPrice
                    : Fate.Accepted;
                if (fates[i] is Fate.Expired or Fate.Duplicate)
                    continue;
                (staged[record.BidId], totals) = (record.Kind, totals.With(record, before));
                accepted.Add(record with { Overrides = before is not null });
            }

            return new(totals, Memory.ExpiredBefore, default, accepted);
        });
        return fates;
    }

    /// <summary>Appends those rows of a file that it does not yet have, and returns their count.</summary>
    public async Task<int> ImportAsync(long importId, long firstRow, List<LogRecord> rows)
    {
        var batch = await AppendAsync(() =>
        {
            var done = imports.Find(import => import.Id == importId).Rows;
            if (firstRow > done)
            {
                throw new BidOrleansException(
                    Refusal.Conflict,
                    $"firstRow is {firstRow}, but only {done} rows of this import have come."
                );
            }

            var fresh = rows[(int)Math.Min(rows.Count, done - firstRow)..];
            return new(
                fresh.Aggregate(Totals, (totals, row) => totals.With(row, null)),
                Memory.ExpiredBefore,
                new(importId, firstRow + rows.Count),
                fresh
            );
        });
        return batch.Records.Count;
    }

    /// <summary>Frees the batches that no fit will read and whose tickets have all expired.</summary>
    public Task TrimAsync(long retainFrom) =>
        Index.Release(retainFrom, durablyExpiredBefore) is { } position
            ? store.TrimAsync(folder, position)
            : Task.CompletedTask;

    private async Task<LogBatch> AppendAsync(Func<LogBatch> decide)
    {
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            await CatchUpAsync();
            var batch = decide();
            if (batch.Records.Count == 0)
                return batch;
            long? next = null;
            try
            {
                next = await store.AppendAsync(folder, End, batch.Encode());
            }
            finally
            {
                IsCurrent = next is not null;
            }

            if (next is null)
                continue;
            Apply(End, next.Value, batch);
            metrics.Commits.Add(1);
            metrics.Records.Add(batch.Records.Count);
            return batch;
        }

        throw new StoreException("Another activation of the campaign keeps writing to its log.");
    }

    private void Apply(long position, long next, LogBatch batch)
    {
        foreach (ref readonly var record in CollectionsMarshal.AsSpan(batch.Records))
        {
            Recent.Add(record, record.Overrides ? Memory.Find(record.BidId) ?? OutcomeKind.Silence : null);
            Memory.Remember(record);
        }

        (Totals, End, durablyExpiredBefore) = (batch.Totals, next, batch.ExpiredBefore);
        Memory.Expire(batch.ExpiredBefore);
        Memory.Sweep();
        Index.Add(position, batch);
        if (batch.Import.Rows <= imports.Find(import => import.Id == batch.Import.Id).Rows)
            return;
        imports.RemoveAll(import => import.Id == batch.Import.Id);
        imports.Add(batch.Import);
        imports.RemoveRange(0, Math.Max(0, imports.Count - CampaignState.MaxImports));
    }
}

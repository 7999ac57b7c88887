namespace BidOrleans.Engine.Ledgers;

/// <summary>Decides which rows of one batch of an import go to the log.</summary>
internal sealed class ImportStep(ImportBatch batch, List<LogRecord> rows, ImportedKeys known)
{
    private readonly ImportProgress end = new(batch.ImportId, batch.FirstRow + rows.Count);
    private long done;
    private ulong[] keys = [];
    private ImportCount count;

    /// <summary>Stores the new rows' keys, and returns the batch to append. This may run more than once.</summary>
    public async Task<LogBatch> DecideAsync(LedgerState ledger, string folder, long now)
    {
        done = ledger.RowsOf(end.Id);
        if (batch.FirstRow > done)
        {
            throw new BidOrleansException(
                Refusal.Conflict,
                $"firstRow is {batch.FirstRow}, but only {done} rows of this import have come."
            );
        }

        var unseenCount = (int)Math.Max(0, end.Rows - done);
        var unseen = Enumerable.Range(rows.Count - unseenCount, unseenCount).ToList();
        if (unseen.Exists(row => KeyOf(row) != RowKey.None))
            await known.CatchUpAsync(folder, ledger.Imports);
        var fresh = unseen.FindAll(row => !known.IsRepeat(end.Id, KeyOf(row)));
        keys = [.. fresh.Select(KeyOf).Where(key => key != RowKey.None)];
        count = new(Accepted: fresh.Count, Repeats: unseen.Count - fresh.Count);
        await known.SaveAsync(end, keys);

        return ledger.Next(now, fresh.ConvertAll(row => rows[row]), counts: [], events: []) with
        {
            Import = end,
        };
    }

    /// <summary>For when the batch that was last decided is in the log.</summary>
    public ImportCount Finish()
    {
        if (end.Rows > done)
            known.Appended(done, end, keys);
        return count;
    }

    private ulong KeyOf(int row) => row < batch.Keys.Length ? batch.Keys[row] : RowKey.None;
}

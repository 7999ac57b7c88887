namespace BidOrleans.Engine.Ledgers;

/// <summary>
/// Writes records to a ledger, and does what follows a write: it wakes the trainer, and keeps the ledger small.
/// </summary>
internal sealed class LedgerWriter(CampaignStore owner, TrainerAlarm alarm, ILogger logger) : IGroupWriter
{
    private Task compacting = Task.CompletedTask;

    public Action? AfterWrite { get; init; }

    public async Task<Disposition[]> CommitAsync(long incarnation, List<LogRecord> records, List<BidCount> counts)
    {
        // A refusal is final, and this may be an activation that a split has left behind.
        if (records.Count > 0 && owner.Current is { } known && known.Incarnation != incarnation)
            await owner.RereadStateAsync();
        return await WriteAsync(ledger =>
            incarnation == owner.State.Incarnation
                ? ledger.CommitAsync(records, counts)
                : Task.FromResult(Enumerable.Repeat(Disposition.OtherCampaign, records.Count).ToArray())
        );
    }

    public Task<ImportCount> ImportAsync(ImportBatch batch, List<LogRecord> rows, ImportedKeys known) =>
        WriteAsync(ledger => ledger.ImportAsync(batch, rows.ConvertAll(InOwnUnit), known));

    public async Task<long> TeachAsync(long source, byte[] records)
    {
        var batch = await WriteAsync(ledger => ledger.TeachAsync(source, RecordCodec.Decode(records)));
        return batch.Counters.Outcomes;
    }

    public Task AddHoldoutAuctionsAsync(byte[] book) =>
        NoteAsync(_ => [new AuctionsCounted(Codec.Decode<HoldoutBook>(book, "A silo's count of auctions"))]);

    /// <summary>Writes the events that <paramref name="decide"/> gives, if any. That may run more than once.</summary>
    public Task<LogBatch> NoteAsync(Func<LedgerState, BookEvent[]> decide) =>
        WriteAsync(ledger => ledger.NoteAsync(decide));

    /// <summary>
    /// Starts to compact the ledger if it is due. No caller waits for that, but the next commit does.
    /// </summary>
    public void KeepSmall()
    {
        owner.LoadedLedger?.DropCacheIfFull();
        if (compacting.IsCompleted && owner.LoadedLedger is { NeedsCompacting: true })
            compacting = CompactAsync();
    }

    private LogRecord InOwnUnit(LogRecord row)
    {
        var spendPerPrice = owner.State.Settings.SpendPerPriceOf(row.Issued.SpendPerPrice);
        return row with { Issued = row.Issued with { SpendPerPrice = spendPerPrice } };
    }

    private async Task<T> WriteAsync<T>(Func<Ledger, Task<T>> write)
    {
        var result = await owner.UseLedgerAsync(write);
        if (owner.LoadedLedger is not { State: var ledger })
            return result;
        alarm.Check(ledger);
        AfterWrite?.Invoke();
        KeepSmall();
        return result;
    }

    private async Task CompactAsync()
    {
        try
        {
            // What is written meanwhile can make the next checkpoint due.
            while (owner.LoadedLedger is { NeedsCompacting: true })
            {
                await owner.UseLedgerAsync(async ledger =>
                {
                    await ledger.CompactAsync();
                    return true;
                });
                await owner.TrimAsync();
            }
        }
        catch (Exception failure) when (failure is StoreException or InvalidDataException or BidOrleansException)
        {
            logger.Postponed("Compacting the log", owner.Id, failure.Message);
        }
    }
}

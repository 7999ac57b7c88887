namespace BidOrleans.Grains.Campaigns;

/// <summary>Everything that is written to a campaign's ledger, and what follows a write: waking the trainer, and keeping the ledger small.</summary>
internal sealed class OutcomeWriter
{
    private readonly Campaign campaign;
    private readonly CampaignTraining training;
    private readonly ILogger logger;
    private readonly CommitQueue commits;
    private Task compacting = Task.CompletedTask;

    public OutcomeWriter(Campaign campaign, CampaignTraining training, SiloSettings settings, ILogger logger)
    {
        this.campaign = campaign;
        this.training = training;
        this.logger = logger;
        commits = new(settings, CommitGroupAsync);
    }

    public Task<Immutable<Disposition[]>> CommitAsync(long incarnation, byte[] records, BidCount[] counts) =>
        commits.EnqueueAsync(incarnation, records, counts);

    public Task<int> ImportAsync(long importId, long firstRow, byte[] records) =>
        WriteAsync(ledger => ledger.ImportAsync(importId, firstRow, RecordCodec.Decode(records)));

    public async Task<long> TeachAsync(long source, byte[] records)
    {
        var batch = await WriteAsync(ledger => ledger.TeachAsync(source, RecordCodec.Decode(records)));
        return batch.Totals.Outcomes;
    }

    public Task AddHoldoutAuctionsAsync(byte[] book) => WriteAsync(ledger => ledger.AddHoldoutAuctionsAsync(book));

    /// <summary>Starts to compact the ledger if it is due. No caller waits for that, but the next commit does.</summary>
    public void KeepSmall()
    {
        campaign.LoadedLedger?.DropCacheIfFull();
        if (compacting.IsCompleted && campaign.LoadedLedger is { NeedsCompacting: true })
            compacting = CompactAsync();
    }

    private Task<Disposition[]> CommitGroupAsync(long incarnation, List<LogRecord> records, List<BidCount> counts) =>
        WriteAsync(ledger =>
            incarnation == campaign.State.Incarnation
                ? ledger.CommitAsync(records, counts)
                : Task.FromResult(Enumerable.Repeat(Disposition.OtherCampaign, records.Count).ToArray())
        );

    private async Task<T> WriteAsync<T>(Func<Ledger, Task<T>> write)
    {
        var result = await campaign.UseLedgerAsync(write);
        if (campaign.LoadedLedger is not { State: var ledger })
            return result;
        training.Notice(ledger);
        KeepSmall();
        return result;
    }

    private async Task CompactAsync()
    {
        try
        {
            await campaign.UseLedgerAsync(async ledger =>
            {
                await ledger.CompactAsync();
                return true;
            });
            await campaign.TrimAsync();
        }
        catch (Exception failure) when (failure is StoreException or InvalidDataException or BidOrleansException)
        {
            logger.Postponed("Compacting the log", campaign.Id, failure.Message);
        }
    }
}

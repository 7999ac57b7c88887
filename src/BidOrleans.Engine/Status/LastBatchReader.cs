namespace BidOrleans.Engine.Status;

/// <summary>The end of a campaign's log, and the headers of its last batch. An empty log has none.</summary>
internal sealed record LastBatch(long LogEnd, LogBatch? Headers);

/// <summary>
/// Reads the last batch of a campaign whose ledger is not loaded. Callers share one read, because it can download a
/// whole segment of the log, and every member of a market asks for the market's status.
/// </summary>
internal sealed class LastBatchReader(CampaignStore campaign, IStore store, SteadyClock clock)
{
    /// <summary>
    /// In milliseconds. Only a second activation can move the log on without this one's ledger knowing.
    /// </summary>
    private const long Lifetime = 60_000;

    private Task<LastBatch>? reading;
    private long incarnation;
    private long readAt;

    public Task<LastBatch> ReadAsync()
    {
        if (reading is not null && IsCurrent(reading))
            return reading;
        incarnation = campaign.State.Incarnation;
        readAt = clock.Now;
        reading = ReadFromStoreAsync();
        return reading;
    }

    private bool IsCurrent(Task<LastBatch> earlier)
    {
        if (incarnation != campaign.State.Incarnation)
            return false;
        if (!earlier.IsCompleted)
            return true;
        var isRecent = Math.Abs(clock.Now - readAt) < Lifetime;
        return isRecent && earlier.IsCompletedSuccessfully && campaign.PartialLedger.End <= earlier.Result.LogEnd;
    }

    private async Task<LastBatch> ReadFromStoreAsync() =>
        await store.ReadLastAsync(campaign.Files.Folder) is { } entry
            ? new(entry.Next, LogBatch.Decode(entry.Batch) with { Records = [] })
            : new(LogEnd: 0, Headers: null);
}

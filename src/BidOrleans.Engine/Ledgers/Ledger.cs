using System.Runtime.InteropServices;

namespace BidOrleans.Engine.Ledgers;

/// <summary>
/// A campaign's log. An append names the position that it expects, so after a failed write, or beside a second
/// activation, the ledger reads what it missed and decides again. It takes one call at a time.
/// </summary>
internal sealed class Ledger : IDisposable
{
    private const int Attempts = 5;

    private readonly Surroundings silo;
    private readonly string folder;
    private readonly string currency;

    private readonly OutcomeFiles outcomeFiles;
    private readonly LedgerCheckpoints checkpoints;
    private long bytesSinceCheckpoint;
    private int winsHeld;
    private bool isDisposed;

    /// <summary>
    /// Outcomes whose tickets expire from this on are kept past their expiry, since a fit may still ask about them.
    /// </summary>
    private long neededFrom;

    public Ledger(Surroundings silo, string folder, CampaignState campaign)
    {
        this.silo = silo;
        this.folder = folder;
        currency = campaign.Settings.Currency;

        outcomeFiles = new(silo.Store, folder, silo.Random);
        checkpoints = new(silo.Store, folder);
        State = new(outcomeFiles, silo.Settings.MaxRememberedBids, campaign.Imports);
    }

    public LedgerState State { get; private set; }

    /// <summary>What the campaign's settings say now. Each batch is written with them.</summary>
    public BookTerms Terms { get; set; } = new();

    /// <summary>A fit may have read the bids up to this time. It is null until it has been looked up.</summary>
    public long? ReadTo { get; set; }

    /// <summary>False until the log has been read, and after a write that may or may not have landed.</summary>
    public bool IsCurrent { get; private set; }

    /// <summary>
    /// A checkpoint is written no oftener than the log grows by its size, so it at most doubles what is written.
    /// </summary>
    public bool NeedsCompacting =>
        State.Memory.Wins.Unspilled > UnspilledWins
        || bytesSinceCheckpoint >= Math.Max(1024L * silo.Settings.LedgerCheckpointKilobytes, checkpoints.Bytes);

    // The quota is shared between the latest wins and the files that have been read back.
    private int CachedWins => silo.WinQuota.ForOne / 4;

    private int UnspilledWins => silo.WinQuota.ForOne - CachedWins;

    public async Task CatchUpAsync()
    {
        for (var attempt = 0; !IsCurrent; attempt++)
        {
            if (attempt == Attempts)
            {
                throw new InvalidDataException(
                    "The observation log does not follow on from the campaign's checkpoint."
                );
            }

            if (State.End == 0 || attempt > 0)
                await RestartAsync();
            IsCurrent = await ReadOnAsync();
            if (IsCurrent && State.Downtime == default)
                State.Downtime = new(State.Books.Accounts.Leases.LastGrant, silo.Clock.Now);
        }
    }

    /// <summary>
    /// Reads whatever a second activation has appended, which this one would otherwise find only as it next writes.
    /// </summary>
    public Task RefreshAsync()
    {
        IsCurrent = false;
        return CatchUpAsync();
    }

    /// <summary>
    /// Makes the outcomes, samples and counts that are new durable, and returns the disposition of each record.
    /// </summary>
    public async Task<Disposition[]> CommitAsync(List<LogRecord> records, List<BidCount> counts)
    {
        var notices = new List<KnownOutcome>(records.Count);
        foreach (ref readonly var record in CollectionsMarshal.AsSpan(records))
        {
            if (record.Kind != OutcomeKind.Silence)
                notices.Add(KnownOutcome.Of(record));
        }

        var dispositions = new Disposition[records.Count];
        await AppendAsync(async () =>
        {
            var now = silo.Clock.Now;
            var rules = new OutcomeRules(now, State.Memory.HorizonsAt(now), State.Books.Accounts.Unbilled, ReadTo ?? 0);
            var known = await FindAsync(notices.FindAll(notice => notice.ExpiresAt >= rules.Horizons.Wins));
            BidCount[] newCounts = [.. counts.Distinct().Where(count => !State.Told.HasCount(count))];
            var logged = rules.JudgeAll(records, State.Told, known, dispositions);
            return State.Next(now, logged, newCounts, State.Books.Adjustments.MatchesOf(logged));
        });
        return dispositions;
    }

    /// <summary>Appends those rows of a file that it does not yet have, from this import or from another.</summary>
    public async Task<ImportCount> ImportAsync(ImportBatch batch, List<LogRecord> rows, ImportedKeys known)
    {
        var step = new ImportStep(batch, rows, known);
        await AppendAsync(() => step.DecideAsync(State, folder, silo.Clock.Now));
        return step.Finish();
    }

    /// <summary>
    /// Appends those of a market member's outcomes that it does not yet have. Each one's id is its rising number.
    /// </summary>
    public Task<LogBatch> TeachAsync(long member, List<LogRecord> outcomes) =>
        AppendAsync(() =>
        {
            var fresh = outcomes.FindAll(outcome => (long)outcome.Issued.BidId >= State.RowsOf(member));
            var progress = new ImportProgress(member, fresh.Count == 0 ? 0 : 1 + (long)fresh[^1].Issued.BidId);
            return Task.FromResult(
                State.Next(silo.Clock.Now, fresh, counts: [], events: []) with
                {
                    Import = progress,
                }
            );
        });

    /// <summary>Appends the events that <paramref name="decide"/> gives, if any. That may run more than once.</summary>
    public Task<LogBatch> NoteAsync(Func<LedgerState, BookEvent[]> decide) =>
        AppendAsync(() => Task.FromResult(State.Next(silo.Clock.Now, records: [], counts: [], decide(State))));

    /// <summary>The same bids, each with what has been heard of it.</summary>
    public async Task<KnownOutcome[]> LookUpAsync(KnownOutcome[] bids)
    {
        var known = await FindAsync(bids);
        return Array.ConvertAll(bids, bid => known.GetValueOrDefault(bid.BidId, bid));
    }

    /// <summary>
    /// Forgets the batches and the files that neither a fit nor a start will read. Expired batches wait for no more
    /// than a checkpoint's worth of new ones. The task that it returns deletes them from the store, and may run beside
    /// other calls.
    /// </summary>
    public async Task<Task> TrimAsync(long retainFrom)
    {
        var horizon = State.Last.Horizons.Wins;
        if (
            bytesSinceCheckpoint >= checkpoints.Bytes
            && State.Index.HasExpiredSince(checkpoints.Position, retainFrom, horizon)
        )
        {
            await CompactAsync();
        }

        neededFrom = State.Index.FirstExpiry(retainFrom);
        var logStart = State.Index.Release(retainFrom, checkpoints.Position);
        var expired = Math.Min(horizon, neededFrom);
        State.Memory.Wins.ForgetFilesBefore(expired);
        return Task.WhenAll(
            logStart is { } position ? silo.Store.TrimAsync(folder, position) : Task.CompletedTask,
            checkpoints.Position > 0 ? outcomeFiles.DeleteBeforeAsync(expired) : Task.CompletedTask
        );
    }

    /// <summary>Files that hold every outcome that it remembers, or none if its log still does.</summary>
    public async Task<string[]> WriteOutcomeFilesAsync()
    {
        if (checkpoints.Position == 0)
            return [];
        var written = await outcomeFiles.WriteAsync(State.Memory.InMemory.OrderBy(outcome => outcome.ExpiresAt));
        return [.. State.Memory.Wins.Files.Concat(written).Select(file => file.Name)];
    }

    /// <summary>One file can be more than a small quota has room for.</summary>
    public void DropCacheIfFull()
    {
        if (winsHeld <= silo.WinQuota.ForOne)
            return;
        State.Memory.Wins.DropCache();
        CountWins();
    }

    /// <summary>Moves wins to the store if there are too many in memory, and then stores a checkpoint.</summary>
    public async Task CompactAsync()
    {
        await SpillAsync();
        await checkpoints.SaveAsync(State);
        bytesSinceCheckpoint = 0;
    }

    /// <summary>
    /// Gives back its share of the silo's quota. A compaction that is still running does not take it again.
    /// </summary>
    public void Dispose()
    {
        isDisposed = true;
        CountWins();
    }

    /// <summary>A search may read files of wins into memory, so the wins are counted again after it.</summary>
    private async Task<Dictionary<ulong, KnownOutcome>> FindAsync(IReadOnlyList<KnownOutcome> bids)
    {
        var known = await State.Memory.FindAsync(bids, CachedWins);
        CountWins();
        return known;
    }

    private async Task RestartAsync()
    {
        var fresh = new LedgerState(outcomeFiles, silo.Settings.MaxRememberedBids, State.Imports);
        await checkpoints.LoadAsync(fresh);
        State = fresh;
        neededFrom = fresh.Index.FirstExpiry(ordinal: 0);
        bytesSinceCheckpoint = 0;
        CountWins();
    }

    /// <summary>
    /// Returns false at a gap. Another activation has then trimmed the log, and its checkpoint has what was there.
    /// </summary>
    private async Task<bool> ReadOnAsync()
    {
        var hasSpilled = false;
        await foreach (var entry in silo.Store.ReadAsync(folder, State.End))
        {
            if (entry.Position != State.End)
                return false;
            Apply(entry.Position, entry.Next, LogBatch.Decode(entry.Batch), entry.Batch.Length);
            hasSpilled |= await SpillAsync();
        }

        if (hasSpilled)
            await CompactAsync();
        return true;
    }

    private async Task<LogBatch> AppendAsync(Func<Task<LogBatch>> decide)
    {
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            await CatchUpAsync();
            var batch = await decide();
            // An import must get past rows that are all repeats.
            if (batch.IsEmpty && batch.Import.Rows <= State.RowsOf(batch.Import.Id))
                return batch;
            batch = batch with { Terms = Terms };

            var bytes = batch.Encode();

            // If the append throws, whether it landed is unknown, and the log must be read again.
            long? next = null;
            try
            {
                next = await silo.Store.AppendAsync(folder, State.End, bytes);
            }
            finally
            {
                IsCurrent = next is not null;
            }

            if (next is null)
                continue;

            if (batch.Import == default && batch.Totals.Adjustments == State.Last.Totals.Adjustments)
                silo.Metrics.Earned(State.Last.Totals, batch.Totals, currency);
            IsCurrent = false;
            Apply(State.End, next.Value, batch, bytes.Length);
            IsCurrent = true;
            silo.Metrics.Commits.Add(1);
            silo.Metrics.Records.Add(batch.Records.Count);
            return batch;
        }

        throw new StoreException("Another activation of the campaign keeps writing to its log.");
    }

    private void Apply(long position, long next, LogBatch batch, int bytes)
    {
        State.Apply(position, next, batch);
        foreach (ref readonly var record in CollectionsMarshal.AsSpan(batch.Records))
        {
            if (record is { Revision.Overrides: false, Issued.Time: > 0 })
                neededFrom = Math.Min(neededFrom, record.Issued.Deadlines.ExpiresAt);
        }

        State.Memory.Sweep(neededFrom);
        bytesSinceCheckpoint += bytes;
        CountWins();
    }

    private async Task<bool> SpillAsync()
    {
        var wins = State.Memory.Wins;
        var allowed = UnspilledWins;
        var hasSpilled = wins.Unspilled > allowed;
        while (wins.Unspilled > allowed)
            await wins.SpillAsync();
        CountWins();
        return hasSpilled;
    }

    private void CountWins()
    {
        var held = isDisposed ? 0 : State.Memory.Wins.Held;
        silo.WinQuota.Change(winsHeld, held);
        winsHeld = held;
    }
}

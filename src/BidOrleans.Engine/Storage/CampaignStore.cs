namespace BidOrleans.Engine;

/// <summary>
/// What one activation of a campaign or a market has read from the store: its state and its ledger. Changes of state
/// take turns on one lock, and uses of the ledger on another, so that publishing a model does not hold up outcomes.
/// Code that holds the state's lock may wait for the ledger's, and never the other way round. It lives on its owner's
/// scheduler.
/// </summary>
internal sealed class CampaignStore(string id, Surroundings silo) : IDisposable
{
    private readonly StateKeeper keeper = new(silo.States, id);
    private readonly AsyncLock stateLock = new();
    private readonly AsyncLock ledgerLock = new();
    private Opened? opened;

    /// <summary>Until then an export is reading the log, and nothing is freed.</summary>
    private long trimsResumeAt;

    public string Id => id;

    public Watchers Watchers { get; } = new(silo);

    /// <summary>The state as it was last read or written, or null if there is no such campaign.</summary>
    public CampaignState? Current => keeper.Current;

    public CampaignState State => Current ?? throw BidOrleansException.UnknownCampaign(id);

    public ModelFiles Files => FilesOf(State.Incarnation);

    public Catalog Catalog => new(silo.Store, id);

    public Policy Policy => Open().Policy;

    /// <summary>A member of a market hands its outcomes over in place of fitting them.</summary>
    public FitSchedule Schedule => State.Settings.Market is null ? Policy : MemberSchedule.Instance;

    /// <summary>Null unless the ledger has been read, and is known to be up to date.</summary>
    public Ledger? LoadedLedger =>
        opened is { Ledger.IsCurrent: true } && opened.Incarnation == Current?.Incarnation ? opened.Ledger : null;

    /// <summary>The ledger as far as it could be read, for a campaign whose log is damaged.</summary>
    public LedgerState PartialLedger => Open().Ledger.State;

    private bool HasBarEnded => keeper.Stored is { BarredUntil: > 0 and var until } && until <= silo.Clock.Now;

    public ModelFiles FilesOf(long incarnation) => new(silo, id, incarnation);

    public async ValueTask<CampaignState?> ReadStateAsync()
    {
        if (keeper.IsCurrent)
            return Current;
        using var turn = await stateLock.EnterAsync();
        await keeper.RefreshAsync();
        return Current;
    }

    public async Task RereadStateAsync()
    {
        using var turn = await stateLock.EnterAsync();
        await keeper.ReadAsync();
    }

    /// <summary>
    /// What silos are to serve. Word of a deleted campaign is cleared away here, once its time has passed.
    /// </summary>
    public async ValueTask<CampaignView?> ReadViewAsync()
    {
        await ReadStateAsync();
        if (!HasBarEnded)
            return keeper.Stored?.ToView();
        using var turn = await stateLock.EnterAsync();
        await keeper.RefreshAsync();
        if (HasBarEnded)
            await keeper.SaveAsync(null);
        return keeper.Stored?.ToView();
    }

    /// <summary>Runs while no other change can, and then tells the silos that bid for the campaign.</summary>
    public async Task<T> ChangeAsync<T>(Func<Task<T>> change)
    {
        // The first read takes a turn of its own, so that others who only read need not wait for the change.
        await ReadStateAsync();
        T result;
        using (await stateLock.EnterAsync())
        {
            await keeper.RefreshAsync();
            result = await change();
        }

        await Watchers.NotifyAsync(id);
        return result;
    }

    public Task ChangeAsync(Func<Task> change) =>
        ChangeAsync(async () =>
        {
            await change();
            return true;
        });

    /// <summary>Only for use within <see cref="ChangeAsync{T}"/>, as are creation and deletion.</summary>
    public Task SaveAsync(CampaignState next) => keeper.SaveAsync(next);

    /// <inheritdoc cref="CampaignState.ETag"/>
    public Task SaveWithNewETagAsync(CampaignState next) =>
        keeper.SaveAsync(next with { ETag = silo.Random.NextInt64() });

    public CampaignState FirstState(CampaignSettings settings) =>
        new()
        {
            Incarnation = silo.Random.NextInt64(1, long.MaxValue),
            Settings = settings,
            FittedAt = silo.Clock.UtcNow,
        };

    public async Task CreateAsync(CampaignState first)
    {
        await Catalog.EnterAsync(first.Incarnation);
        await SaveWithNewETagAsync(first);
    }

    /// <summary>
    /// Also finishes a deletion, or clears away a restore, that was cut short. Returns whether there was anything to
    /// delete.
    /// </summary>
    public async Task<bool> DeleteAsync()
    {
        var existed = Current is not null;
        if (existed)
            await keeper.SaveAsync(BarOf(State));
        using var turn = await ledgerLock.EnterAsync();
        CloseLedger();
        return await Catalog.ClearAsync() || existed;
    }

    /// <summary>Runs while nothing else uses the ledger, which is up to date.</summary>
    public async Task<T> UseLedgerAsync<T>(Func<Ledger, Task<T>> use)
    {
        await ReadStateAsync();
        using var turn = await ledgerLock.EnterAsync();
        var ledger = Open().Ledger;
        await ledger.CatchUpAsync();
        ledger.ReadTo ??= State.Fitted > 0 ? ledger.State.Index.NewestBidBefore(State.Fitted) : 0;
        ledger.Terms = new()
        {
            FlightStart = State.Settings.Budget?.Flight.Start ?? 0,
            TimeZone = State.Settings.Budget?.TimeZone ?? "",
            TargetSince = State.TargetSince,
            HoldoutSince = State.HoldoutSince,
            HoldoutShare = State.Settings.Pacing?.HoldoutShare ?? 0,
        };

        return await use(ledger);
    }

    /// <summary>
    /// For a look that does not wait. Once the ledger is loaded, this does not wait for a commit either.
    /// </summary>
    public async Task<LedgerState> ReadLedgerAsync()
    {
        await ReadStateAsync();
        return (LoadedLedger ?? await UseLedgerAsync(Task.FromResult)).State;
    }

    /// <summary>
    /// Frees the batches that no fit will read and that a checkpoint covers.
    /// </summary>
    public async Task TrimAsync()
    {
        if (silo.Clock.Now < trimsResumeAt)
            return;
        var deleting = await UseLedgerAsync(ledger => ledger.TrimAsync(Schedule.RetainFrom(State.Fitted)));
        await deleting;
    }

    public void HoldTrims(TimeSpan time) => trimsResumeAt = silo.Clock.Now + (long)time.TotalMilliseconds;

    /// <summary>
    /// Keeps the disposed ledger, so that a compaction that outlives the activation does not open another.
    /// </summary>
    public void Dispose() => opened?.Ledger.Dispose();

    /// <summary>
    /// A gateway may be told to pass bids for unknown campaigns, so one that had limits leaves word of that behind.
    /// </summary>
    private CampaignState? BarOf(CampaignState state)
    {
        var isBound = state.Paused || state.Settings is not { MaxBid: null, Budget: null };
        if (!isBound || MarketKey.IsMarket(id))
            return null;
        var window = (long)(1000 * state.Settings.FeedbackWindowSeconds);
        return FirstState(new()) with { BarredUntil = silo.Clock.Now + window };
    }

    private void CloseLedger()
    {
        opened?.Ledger.Dispose();
        opened = null;
    }

    private Opened Open()
    {
        var state = State;
        if (opened?.Incarnation == state.Incarnation)
            return opened;
        CloseLedger();
        return opened = new(state.Incarnation, new Ledger(silo, Files.Folder, state), state.Settings.CreatePolicy());
    }

    private sealed record Opened(long Incarnation, Ledger Ledger, Policy Policy);
}

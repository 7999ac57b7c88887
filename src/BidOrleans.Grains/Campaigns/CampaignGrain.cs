using BidOrleans.Grains.Budgets;

namespace BidOrleans.Grains.Campaigns;

/// <summary>One campaign. It hands each call to the part that it concerns, and holds no rule of its own.</summary>
/// <remarks>
/// <para>An activation is in one of four states.</para>
/// <list type="bullet">
/// <item>Unknown: there is no such campaign, because it was never made or has been deleted. It soon leaves memory.</item>
/// <item>Resting: its stored state has been read, and its ledger has not. It answers silos' polls and lists of campaigns.</item>
/// <item>Loaded: its ledger has been read to the end of the log. Any outcome, lease, plan or full status brings this about.</item>
/// <item>Unsure: a write has failed, and may or may not have landed. The next call reads the state or the log again first.</item>
/// </list>
/// <para>
/// The grain is reentrant, so that outcomes gather during a write and polls are answered meanwhile. Two locks in
/// <see cref="Campaign"/> limit what may interleave. Changes of the stored state, such as settings and a new model, take
/// turns on one. Uses of the ledger, such as outcomes and leases, take turns on the other. One of each may run at once,
/// and reads run beside both. A second activation can do no harm, since the store refuses a stale tag or position.
/// </para>
/// </remarks>
[Reentrant, GrainType("bidorleans-campaign"), CollectionAgeLimit(Minutes = 5)]
internal sealed class CampaignGrain : Grain, ICampaignGrain, IIncomingGrainCallFilter, IDisposable
{
    public const string StateName = "campaign";

    /// <summary>Longer than a silo remembers that there is no such campaign.</summary>
    private static readonly TimeSpan UnknownLifetime = TimeSpan.FromSeconds(10);

    private readonly SteadyClock clock;
    private readonly StateKeeper keeper;
    private readonly Watchers watchers;
    private readonly Campaign campaign;
    private readonly MarketMembership membership;
    private readonly CampaignLifecycle lifecycle;
    private readonly CampaignTraining training;
    private readonly CampaignArchiver archiver;
    private readonly OutcomeWriter writer;
    private readonly PacingKeeper pacing;
    private readonly Banker banker;
    private readonly FigureReader figures;
    private readonly WiringMonitor wiring;
    private readonly StatusReader status;
    private readonly StatusMeter meter;
    private IGrainTimer? leaving;

    public CampaignGrain(
        [PersistentState(StateName, StoreLayout.StateProvider)] IPersistentState<CampaignState> storage,
        IGrainContext context,
        IGrainFactory grains,
        LedgerServices silo,
        RollCall rollCall,
        TimeProvider time,
        ILogger<CampaignGrain> logger
    )
    {
        var id = context.GrainId.Key.ToString();
        clock = silo.Clock;
        keeper = new(storage);
        watchers = new(time);
        campaign = new(id, keeper, silo, watchers);
        membership = new(campaign, grains);
        lifecycle = new(campaign, membership, clock);
        training = new(campaign, silo, new TrainerAlarm(() => grains.GetGrain<ITrainerGrain>(id), time));
        archiver = new(campaign, membership, silo);
        writer = new(campaign, training, silo.Settings, logger);
        wiring = new(time);
        pacing = new(campaign, clock);
        banker = new(campaign, pacing, rollCall, clock);
        figures = new(campaign, banker, pacing, clock);
        status = new(campaign, wiring, figures, silo, grains);
        meter = new(id, silo.Metrics, time, logger);
    }

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        keeper.Adopt();
        return Task.CompletedTask;
    }

    /// <summary>If this fails, the next list of campaigns reads this one's ledger.</summary>
    public override async Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        await figures
            .StoreAsync()
            .WaitAsync(cancellationToken)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);

    public Task Invoke(IIncomingGrainCallContext context) => StoreFailureFilter.InvokeAsync(context);

    public Task<bool> PutAsync(CampaignSettings settings) => lifecycle.PutAsync(settings, keepsNewer: true);

    public Task<bool> ReplaceAsync(CampaignSettings settings) => lifecycle.PutAsync(settings, keepsNewer: false);

    public Task<bool> SwapAsync(CampaignSettings expected, CampaignSettings settings) =>
        lifecycle.SwapAsync(expected, settings);

    public async Task PauseAsync(bool paused)
    {
        if ((await campaign.ReadStateAsync())?.Paused == true)
            pacing.Pacer.Resume(clock.Now);
        await lifecycle.PauseAsync(paused);
    }

    public async Task DeleteAsync()
    {
        await lifecycle.DeleteAsync();
        meter.Observe(null);
    }

    public async Task<CampaignSettings?> SettingsAsync() => (await campaign.ReadStateAsync())?.Settings;

    public async Task<CampaignStatus?> DescribeAsync()
    {
        var described = await status.ReadAsync(isBrief: false);
        meter.Observe(described);

        // After a restore, or the loss of its reminder, this is how a trainer hears of work.
        if (campaign.LoadedLedger is { } ledger)
            training.Notice(ledger.State);
        return described;
    }

    public Task<CampaignStatus?> SummarizeAsync() => status.ReadAsync(isBrief: true);

    public async Task<CampaignHistory> HistoryAsync()
    {
        var ledger = await campaign.ReadLedgerAsync();
        var counts = ledger.Summarize(campaign.State.Fitted, clock.Now);
        return new(TotalsHistory.Extend(campaign.State.History, counts, clock.UtcNow), ledger.Recent.Calibration())
        {
            Budget = figures.BudgetHistory(ledger),
        };
    }

    public async Task<CampaignView?> WatchAsync(ICampaignWatcher watcher)
    {
        watchers.Renew(watcher);
        var state = await campaign.ReadStateAsync();
        if (state is null)
            LeaveMemorySoon();
        writer.KeepSmall();
        if (campaign.LoadedLedger is not null)
            meter.ObserveSoon(() => status.ReadAsync(isBrief: true));
        return state?.ToView();
    }

    public Task<Immutable<Disposition[]>> CommitAsync(long incarnation, Immutable<byte[]> records) =>
        writer.CommitAsync(incarnation, records.Value, counts: []);

    public Task RecordBidsAsync(long incarnation, Immutable<byte[]> samples, Immutable<BidCount[]> counts) =>
        writer.CommitAsync(incarnation, samples.Value, counts.Value);

    public Task<int> ImportAsync(long importId, long firstRow, Immutable<byte[]> records) =>
        writer.ImportAsync(importId, firstRow, records.Value);

    public Task<long> TeachAsync(long source, Immutable<byte[]> records) => writer.TeachAsync(source, records.Value);

    public async Task<Immutable<byte[]>> LookUpAsync(Immutable<byte[]> bids) =>
        new(
            KnownOutcome.ToBytes(
                await campaign.UseLedgerAsync(ledger => ledger.LookUpAsync(KnownOutcome.FromBytes(bids.Value)))
            )
        );

    public async Task<LeaseGrant> LeaseAsync(long incarnation, LeaseRequest request)
    {
        var grant = await banker.LeaseAsync(incarnation, request);
        writer.KeepSmall();
        return grant;
    }

    public async Task NoteTrafficAsync(Immutable<TrafficTally> traffic)
    {
        if (await campaign.ReadStateAsync() is not { } state)
            return;
        var ledger = await campaign.ReadLedgerAsync();
        wiring.Add(traffic.Value, state.Incarnation, ledger.Last.Sources);
        meter.CountSilentLosses(ledger.Summarize(state.Fitted, clock.Now).SilentLosses);
        if (traffic.Value.HoldoutAuctions is { } auctions)
            await writer.AddHoldoutAuctionsAsync(auctions);
        if (!traffic.Value.FeatureNames.IsSubsetOf(state.FeatureNames))
            await lifecycle.NameFeaturesAsync(traffic.Value.FeatureNames);
    }

    public Task<TrainingPlan> PlanAsync() => training.PlanAsync();

    public Task PublishAsync(FitReport report) => training.PublishAsync(report);

    public Task ReportDamagedModelAsync(string file) => training.ReportDamagedModelAsync(file);

    public Task<bool> OfferModelAsync(ModelCopy model) => campaign.ChangeAsync(() => membership.TakeModelAsync(model));

    public Task<ModelCopy?> CopyModelAsync() =>
        campaign.ChangeAsync(async () =>
            campaign.Current is { } state ? await membership.ServingModelAsync(state) : null
        );

    public Task<CampaignArchive> ExportAsync() => archiver.ExportAsync();

    public Task BeginRestoreAsync(long incarnation) => archiver.BeginRestoreAsync(incarnation);

    public Task AbandonRestoreAsync(long incarnation) => archiver.AbandonRestoreAsync(incarnation);

    public Task RestoreAsync(CampaignArchive archive) => archiver.RestoreAsync(archive);

    public void Dispose()
    {
        meter.Close();
        campaign.Dispose();
    }

    /// <summary>Bids for ids that are no campaign's must not fill the silo with activations.</summary>
    private void LeaveMemorySoon()
    {
        leaving?.Dispose();
        leaving = this.RegisterGrainTimer(
            () =>
            {
                if (campaign.Current is null)
                    DeactivateOnIdle();
                return Task.CompletedTask;
            },
            UnknownLifetime,
            Timeout.InfiniteTimeSpan
        );
    }
}

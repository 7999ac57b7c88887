namespace BidOrleans.Grains.Campaigns;

/// <summary>
/// Reentrant, so that outcomes gather during a write and polls are answered meanwhile. Changes of state take turns
/// on one gate and uses of the log on another, so that publishing a model does not hold up outcomes.
/// </summary>
[Reentrant, GrainType("bidorleans-campaign"), CollectionAgeLimit(Minutes = 5)]
internal sealed class CampaignGrain : Grain, ICampaignGrain, IIncomingGrainCallFilter
{
    public const string StateName = "campaign";
    private const int TrimEvery = 100_000;

    private readonly Gate stateGate = new();
    private readonly Gate logGate = new();
    private readonly IStore store;
    private readonly SiloSettings silo;
    private readonly SiloMetrics metrics;
    private readonly TimeProvider clock;
    private readonly ILogger logger;
    private readonly StateKeeper state;
    private readonly Watchers watchers;
    private readonly CommitQueue commits;
    private readonly TrainerAlarm alarm;
    private (long Incarnation, Ledger Ledger, Policy Policy)? opened;
    private bool warned;

    public CampaignGrain(
        [PersistentState(StateName, StoreLayout.StateProvider)] IPersistentState<CampaignState> storage,
        IStore store,
        SiloSettings silo,
        SiloMetrics metrics,
        TimeProvider clock,
        ILogger<CampaignGrain> logger
    )
    {
        (this.store, this.silo, this.metrics, this.clock, this.logger) = (store, silo, metrics, clock, logger);
        (state, watchers, commits) = (new(storage), new(clock), new(silo, CommitGroupAsync));
        alarm = new(() => GrainFactory.GetGrain<ITrainerGrain>(Id), clock);
    }

    private string Id => field ??= this.GetPrimaryKeyString();

    private CampaignState State => state.Current ?? throw BidOrleansException.UnknownCampaign(Id);

    private CampaignFiles Files => new(store, Id, State.Incarnation);

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        state.Adopt();
        return Task.CompletedTask;
    }

    public Task Invoke(IIncomingGrainCallContext context) => StoreFailureFilter.InvokeAsync(context);

    public async Task<bool> PutAsync(CampaignSettings settings)
    {
        var created = false;
        await ChangeAsync(async () =>
        {
            if (state.Current?.Settings.FixedFieldChangedBy(settings) is { } name)
            {
                throw new BidOrleansException(
                    Refusal.Conflict,
                    $"Changing {name} would void what campaign '{Id}' has learned. Delete it first, or use another id."
                )
                {
                    Field = name,
                };
            }

            created = state.Current is null;
            if (created)
            {
                await CreateAsync(
                    new()
                    {
                        Incarnation = Random.Shared.NextInt64(1, long.MaxValue),
                        Settings = settings,
                        FittedAt = clock.GetUtcNow(),
                    }
                );
            }
            else if (settings != State.Settings)
            {
                await state.SaveAsync(State with { Settings = settings });
            }
        });
        return created;
    }

    public Task PauseAsync(bool paused) =>
        ChangeAsync(() =>
            State.Paused == paused ? Task.CompletedTask : state.SaveAsync(State with { Paused = paused })
        );

    public Task DeleteAsync() =>
        ChangeAsync(async () =>
        {
            var existed = state.Current is not null;
            if (existed)
                await state.SaveAsync(null);
            using var turn = await logGate.EnterAsync();
            opened = null;
            if (!await new Catalog(store, Id).ClearAsync() && !existed)
                throw BidOrleansException.UnknownCampaign(Id);
        });

    public async Task<CampaignStatus?> DescribeAsync()
    {
        try
        {
            return await ReadStateAsync() is null ? null : (await ReadAsync()).Describe();
        }
        catch (InvalidDataException damage)
        {
            // One damaged log must not hide a whole page of campaigns.
            return Open().Describe() with
            {
                Warnings = new[] { $"{damage.Message} The counts stop there, and outcomes are refused." },
            };
        }
    }

    public async Task<CampaignHistory> HistoryAsync()
    {
        var campaign = await ReadAsync();
        return new(campaign.History(), campaign.Ledger.Recent.Calibration());
    }

    public async Task<CampaignView?> WatchAsync(ICampaignWatcher watcher)
    {
        watchers.Renew(watcher);
        return (await ReadStateAsync())?.ToView();
    }

    public Task<Immutable<Fate[]>> CommitAsync(long incarnation, Immutable<byte[]> records) =>
        commits.EnqueueAsync(incarnation, records.Value);

    public Task<int> ImportAsync(long importId, long firstRow, Immutable<byte[]> records) =>
        WriteLogAsync(campaign => campaign.Ledger.ImportAsync(importId, firstRow, RecordCodec.Decode(records.Value)));

    public async Task<TrainingPlan> PlanAsync()
    {
        var campaign = await ReadStateAsync() is null ? default(Campaign?) : await ReadAsync();
        var plan = campaign?.Plan(TimeSpan.FromSeconds(silo.RefitAfterSeconds)) ?? new(null, null);
        alarm.Told(plan, campaign?.IsEpisodeOver == true);
        return plan;
    }

    public async Task PublishAsync(FitReport report)
    {
        if ((await ReadStateAsync())?.Incarnation != report.Order.Campaign.Incarnation)
        {
            await new CampaignFiles(store, Id, report.Order.Campaign.Incarnation).DiscardAsync(report);
            return;
        }

        await ReadAsync();
        await ChangeAsync(() =>
            State.Incarnation == report.Order.Campaign.Incarnation && State.Fitted == report.Order.Fitted
                ? state.SaveAsync(Open().After(report))
                : Task.CompletedTask
        );
        await Open().TrimAsync();
        await Files.SweepAsync(State);
    }

    public async Task<CampaignArchive> ExportAsync()
    {
        var campaign = await ReadAsync();
        using var turn = await stateGate.EnterAsync();
        var current = State with { Imports = campaign.Ledger.Imports };
        return new(current, await Files.ReadAsync(current.Model?.File), await Files.ReadAsync(current.Checkpoint))
        {
            LogEnd = campaign.Ledger.End,
        };
    }

    public Task RestoreAsync(CampaignArchive archive) =>
        ChangeAsync(async () =>
        {
            if (state.Current is not null)
                throw ArchiveGrain.AlreadyExists(Id);
            var (restored, files) = (archive.State, new CampaignFiles(store, Id, archive.State.Incarnation));
            if ((await store.ReadAsync(files.Folder, 0).LastOrDefaultAsync()).Next != archive.LogEnd)
                throw ArchiveGrain.RestoredTwice(Id);
            await CreateAsync(
                restored with
                {
                    // A silo may still hold a later revision of this campaign, from before it was deleted.
                    Revision = clock.GetUtcNow().UtcTicks,
                    Model =
                        archive.Snapshot is null || restored.Model is null
                            ? null
                            : restored.Model with
                            {
                                File = await files.WriteAsync(restored.Fitted, "snapshot", archive.Snapshot),
                            },
                    Checkpoint = archive.Checkpoint is null
                        ? null
                        : await files.WriteAsync(restored.Fitted, "checkpoint", archive.Checkpoint),
                }
            );
        });

    private async Task CreateAsync(CampaignState first)
    {
        await new Catalog(store, Id).EnterAsync(first.Incarnation);
        await state.SaveAsync(first);
    }

    private async Task ChangeAsync(Func<Task> change)
    {
        using (await stateGate.EnterAsync())
        {
            await state.RefreshAsync();
            await change();
        }

        await watchers.NotifyAsync(Id);
    }

    private async ValueTask<CampaignState?> ReadStateAsync()
    {
        if (!state.IsCurrent)
        {
            using var turn = await stateGate.EnterAsync();
            await state.RefreshAsync();
        }

        return state.Current;
    }

    private async Task<Campaign> ReadAsync()
    {
        await ReadStateAsync();
        if (!Open().Ledger.IsCurrent)
            await WriteLogAsync(_ => Task.FromResult(true));
        return Open();
    }

    private Campaign Open()
    {
        var current = State;
        if (opened?.Incarnation != current.Incarnation)
        {
            opened = (
                current.Incarnation,
                new(store, Files.Folder, silo.MaxRememberedBids, current.Imports, metrics),
                current.Settings.CreatePolicy()
            );
        }

        return new(Id, current, opened.Value.Ledger, opened.Value.Policy, clock.GetUtcNow());
    }

    private Task<Fate[]> CommitGroupAsync(long incarnation, List<LogRecord> records) =>
        WriteLogAsync(campaign =>
            incarnation == campaign.State.Incarnation
                ? campaign.Ledger.CommitAsync(
                    records,
                    campaign.Now.AddSeconds(-campaign.State.Settings.FeedbackWindowSeconds).ToUnixTimeMilliseconds()
                )
                : Task.FromResult(Enumerable.Repeat(Fate.OtherCampaign, records.Count).ToArray())
        );

    private async Task<T> WriteLogAsync<T>(Func<Campaign, Task<T>> write)
    {
        await ReadStateAsync();
        using var turn = await logGate.EnterAsync();
        var campaign = Open();
        await campaign.Ledger.CatchUpAsync();
        var before = campaign.Ledger.Totals.Outcomes;
        var result = await write(campaign);

        // Publishing trims too, but the paper's episodes grow without end.
        if (
            before / TrimEvery < campaign.Ledger.Totals.Outcomes / TrimEvery
            && campaign.State.Imports.SequenceEqual(campaign.Ledger.Imports)
        )
        {
            campaign.TrimAsync().Ignore();
        }

        alarm.Check(campaign);
        if (campaign.HearsOnlyWins && !warned)
            logger.Warned(Id, Campaign.OnlyWins);
        warned |= campaign.HearsOnlyWins;
        return result;
    }
}

namespace BidOrleans.Engine.Training;

/// <summary>
/// The model of a campaign or a market, as silos and the trainer see it. It says what is served, says what fit is due,
/// and publishes the result.
/// </summary>
internal sealed class ModelKeeper(CampaignStore owner, TrainerAlarm alarm, Surroundings silo, Action whenPolled)
    : IModelCalls
{
    public async Task<CampaignView?> WatchAsync(string watcher)
    {
        owner.Watchers.Renew(watcher);
        var view = await owner.ReadViewAsync();
        whenPolled();
        return view;
    }

    public async Task<Immutable<byte[]>> LookUpAsync(Immutable<byte[]> bids)
    {
        var known = await owner.UseLedgerAsync(ledger => ledger.LookUpAsync(KnownOutcome.Decode(bids.Value)));
        return new(KnownOutcome.Encode(known));
    }

    public async Task<TrainingPlan> PlanAsync()
    {
        if (await owner.ReadStateAsync() is null)
        {
            alarm.Told(TrainingPlan.Nothing, isFitWanted: false);
            return TrainingPlan.Nothing;
        }

        var ledger = await owner.ReadLedgerAsync();
        var planner = FitPlanner.Of(owner, silo);
        var plan = planner.Plan(ledger);
        if (plan.Order is { } order && owner.LoadedLedger is { } loaded)
            loaded.ReadTo = Math.Max(loaded.ReadTo ?? 0, ledger.Index.NewestBidBefore(order.To));
        alarm.Told(plan, planner.IsWanted(ledger));
        return plan with { Market = owner.State.Settings.Market };
    }

    public async Task PublishAsync(FitReport report)
    {
        var incarnation = report.Order.Campaign.Incarnation;
        if ((await owner.ReadStateAsync())?.Incarnation != incarnation)
        {
            await owner.FilesOf(incarnation).DiscardAsync(report);
            return;
        }

        var ledger = await owner.ReadLedgerAsync();
        var isPublished = await owner.ChangeAsync(async () =>
        {
            var follows = FollowsFrom(report.Order, owner.State);
            if (follows)
                await owner.SaveAsync(After(report, ledger));
            return follows;
        });
        if (isPublished)
            await owner.TrimAsync();

        // A member keeps no model. It has files only from a fit that was running as it joined its market.
        if (owner.State.Settings.Market is not null)
            await owner.Files.DiscardAsync(report);
        else if (isPublished)
            await owner.Files.SweepAsync(owner.State);
    }

    public async Task ReportDamagedModelAsync(string file)
    {
        await owner.ChangeAsync(async () =>
        {
            if (owner.State.Model?.File == file && owner.State.DamagedModel != file)
                await owner.SaveAsync(owner.State with { DamagedModel = file, RepairTried = false });
        });
        alarm.Check(await owner.ReadLedgerAsync());
    }

    private static bool FollowsFrom(FitOrder order, CampaignState state) =>
        state.Incarnation == order.Campaign.Incarnation
        && state.Fitted == order.Fitted
        && state.LateWinsFitted == order.LateWinsFrom.Ordinal
        && state.Checkpoint == order.Checkpoint
        && state.Model == order.Campaign.Model
        && state.Settings.Market == order.Campaign.Settings.Market;

    private CampaignState After(FitReport report, LedgerState ledger)
    {
        var state = owner.State;
        var now = silo.Clock.UtcNow;
        var model = report is { Snapshot: { } file, Description: { } description }
            ? new ModelInfo(Version: (state.Model?.Version ?? 0) + 1, file, description, PublishedAt: now)
            {
                Wins = ledger.Last.Totals.Purchases.Wins,
            }
            : state.Model;
        return state with
        {
            Model = model,
            KeptModels = report.Snapshot is null
                ? state.KeptModels
                : ModelHistory.With(state.KeptModels, new(model!, report.Checkpoint, report.Order.To)),
            Agreement = report.Agreement ?? state.Agreement,
            Prices = report.Prices ?? state.Prices,
            Checkpoint = report.Checkpoint,
            Fitted = report.Order.To,
            LateWinsFitted = report.Order.LateWinsTo,
            FittedAt = now,
            FitBytes = report.Bytes,
            MarketOutcomes = Math.Max(state.MarketOutcomes, report.MarketOutcomes),
            LastFit = report.Reason,
            LastFitFailed = report.Failed,
            FitWarnings = report.Warnings ?? state.FitWarnings,
            Fallbacks = report.Fallbacks ?? state.Fallbacks,
            FreshFor = report.FreshFor,
            FailedFits = state.FailedFits + (report.Failed ? 1 : 0),
            RepairTried = state.RepairTried || report.Order.IsRepair,
            History = TotalsHistory.Extend(state.History, ledger.Summarize(state.Fitted, silo.Clock.Now), now),
            Imports = ledger.Imports,
            Features = FeatureUses.Merge(state.Features, report.Features, state.Fitted, report.Order.To),
        };
    }
}

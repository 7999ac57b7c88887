namespace BidOrleans.Grains.Campaigns;

/// <summary>A campaign's side of training: it wakes the trainer when there is cause, tells it what is due, and publishes the result.</summary>
internal sealed class CampaignTraining(Campaign campaign, LedgerServices silo, TrainerAlarm alarm)
{
    private FitPlanner Planner => new(campaign.State, campaign.Schedule, silo.Settings, silo.Clock.Now);

    /// <summary>Wakes the trainer if what has come gives it something to do.</summary>
    public void Notice(LedgerState ledger)
    {
        var planner = Planner;
        alarm.Check(planner.IsWanted(ledger), planner.IsInSight(ledger));
    }

    public async Task<TrainingPlan> PlanAsync()
    {
        if (await campaign.ReadStateAsync() is null)
        {
            alarm.Told(TrainingPlan.Nothing, isFitWanted: false);
            return TrainingPlan.Nothing;
        }

        var ledger = await campaign.ReadLedgerAsync();
        var planner = Planner;
        var plan = planner.Plan(ledger);
        alarm.Told(plan, planner.IsWanted(ledger));
        return plan with { Market = campaign.State.Settings.Market };
    }

    public async Task PublishAsync(FitReport report)
    {
        var incarnation = report.Order.Campaign.Incarnation;
        if ((await campaign.ReadStateAsync())?.Incarnation != incarnation)
        {
            await campaign.FilesOf(incarnation).DiscardAsync(report);
            return;
        }

        var ledger = await campaign.ReadLedgerAsync();
        var isPublished = await campaign.ChangeAsync(async () =>
        {
            var follows = FollowsFrom(report.Order, campaign.State);
            if (follows)
                await campaign.SaveAsync(After(report, ledger));
            return follows;
        });
        if (isPublished)
            await campaign.TrimAsync();

        // A member keeps no model. It has files only from a fit that was running as it joined its market.
        if (campaign.State.Settings.Market is not null)
            await campaign.Files.DiscardAsync(report);
        else if (isPublished)
            await campaign.Files.SweepAsync(campaign.State);
    }

    public async Task ReportDamagedModelAsync(string file)
    {
        await campaign.ChangeAsync(async () =>
        {
            if (campaign.State.Model?.File == file && campaign.State.DamagedModel != file)
                await campaign.SaveAsync(campaign.State with { DamagedModel = file, RepairTried = false });
        });
        Notice(await campaign.ReadLedgerAsync());
    }

    private static bool FollowsFrom(FitOrder order, CampaignState state) =>
        state.Incarnation == order.Campaign.Incarnation
        && state.Fitted == order.Fitted
        && state.LateWinsFitted == order.LateWinsFrom.Ordinal
        && state.Checkpoint == order.Checkpoint
        && state.Model?.File == order.Campaign.Model?.File
        && state.Settings.Market == order.Campaign.Settings.Market;

    private CampaignState After(FitReport report, LedgerState ledger)
    {
        var state = campaign.State;
        var now = silo.Clock.UtcNow;
        var model = report is { Snapshot: { } file, Description: { } description }
            ? new ModelInfo(Version: (state.Model?.Version ?? 0) + 1, file, description, PublishedAt: now)
            : state.Model;
        return state with
        {
            Model = model,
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
            Features = Training.FeatureUses.Merge(state.Features, report.Features, state.Fitted, report.Order.To),
        };
    }
}

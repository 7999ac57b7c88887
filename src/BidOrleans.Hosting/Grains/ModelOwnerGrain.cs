namespace BidOrleans.Grains;

/// <summary>What the grains of a campaign and of a market have in common.</summary>
internal abstract class ModelOwnerGrain : EngineGrain, IModelCalls
{
    protected abstract IModelCalls Model { get; }

    public virtual Task<CampaignView?> WatchAsync(string watcher) => Model.WatchAsync(watcher);

    public Task<TrainingPlan> PlanAsync() => Model.PlanAsync();

    public Task<Immutable<byte[]>> LookUpAsync(Immutable<byte[]> bids) => Model.LookUpAsync(bids);

    public Task PublishAsync(FitReport report) => Model.PublishAsync(report);

    public Task ReportDamagedModelAsync(string file) => Model.ReportDamagedModelAsync(file);
}

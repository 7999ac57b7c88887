namespace BidOrleans.Messages;

/// <summary>What silos and trainers ask of a model's owner, which is a campaign or a market.</summary>
[Alias("bidorleans.model-owner")]
internal interface IModelCalls
{
    /// <summary>
    /// What a silo needs to bid, or null if there is no such owner. The watcher, which is its name, is told of changes
    /// for a while.
    /// </summary>
    [Alias("watch")]
    Task<CampaignView?> WatchAsync(string watcher);

    [Alias("plan")]
    Task<TrainingPlan> PlanAsync();

    /// <summary>
    /// Takes and gives encoded <c>KnownOutcome</c>s: what has been heard of each of these bids.
    /// </summary>
    [Alias("look-up")]
    Task<Immutable<byte[]>> LookUpAsync(Immutable<byte[]> bids);

    /// <summary>Does nothing unless the fit followed from the owner's present state, so it is safe to repeat.</summary>
    [Alias("publish")]
    Task PublishAsync(FitReport report);

    [Alias("report-damage")]
    Task ReportDamagedModelAsync(string file);
}

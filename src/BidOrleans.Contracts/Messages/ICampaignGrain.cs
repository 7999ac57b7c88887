namespace BidOrleans.Messages;

/// <summary>One campaign, keyed by its id. A call for one that does not exist throws, unless it says otherwise.</summary>
[Alias("bidorleans.campaign")]
internal interface ICampaignGrain : IGrainWithStringKey
{
    /// <summary>Creates or changes the campaign, and says whether it created it.</summary>
    [Alias("put")]
    Task<bool> PutAsync(CampaignSettings settings);

    [Alias("pause")]
    Task PauseAsync(bool paused);

    [Alias("delete")]
    Task DeleteAsync();

    /// <summary>Null if there is no such campaign.</summary>
    [Alias("describe")]
    Task<CampaignStatus?> DescribeAsync();

    [Alias("history")]
    Task<CampaignHistory> HistoryAsync();

    /// <summary>What a silo needs to bid, or null if there is no such campaign. The watcher is told of changes for a while.</summary>
    [Alias("watch")]
    Task<CampaignView?> WatchAsync(ICampaignWatcher watcher);

    /// <summary>Makes records durable, and returns the fate of each.</summary>
    [Alias("commit")]
    Task<Immutable<Fate[]>> CommitAsync(long incarnation, Immutable<byte[]> records);

    /// <summary>Adds rows of a file of past bids, and returns how many were new.</summary>
    [Alias("import")]
    Task<int> ImportAsync(long importId, long firstRow, Immutable<byte[]> records);

    [Alias("plan")]
    Task<TrainingPlan> PlanAsync();

    /// <summary>Does nothing unless the fit followed from the campaign's present state, so it is safe to repeat.</summary>
    [Alias("publish")]
    Task PublishAsync(FitReport report);

    [Alias("export")]
    Task<CampaignArchive> ExportAsync();

    /// <summary>Creates the campaign from an archive whose log <see cref="IArchiveGrain"/> has already written.</summary>
    [Alias("restore")]
    Task RestoreAsync(CampaignArchive archive);
}

/// <summary>Hears that a campaign has changed. It is a hint: watchers also poll.</summary>
[Alias("bidorleans.watcher")]
internal interface ICampaignWatcher : IGrainObserver
{
    [Alias("changed")]
    Task ChangedAsync(string campaign);
}

/// <summary>What a silo needs to bid.</summary>
/// <param name="Incarnation">Tells a campaign from an earlier one with the same id.</param>
/// <param name="Revision">Rises with every change.</param>
/// <param name="Settings">The campaign's settings.</param>
/// <param name="Paused">Whether it bids.</param>
/// <param name="Model">Null during the warm-up.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.view")]
internal sealed record CampaignView(
    [property: Id(0)] long Incarnation,
    [property: Id(1)] long Revision,
    [property: Id(2)] CampaignSettings Settings,
    [property: Id(3)] bool Paused,
    [property: Id(4)] ModelInfo? Model
);

/// <summary>A published snapshot. <paramref name="File"/> is its name in the campaign's folder.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.model")]
internal sealed record ModelInfo(
    [property: Id(0)] long Version,
    [property: Id(1)] string File,
    [property: Id(2)] string Description,
    [property: Id(3)] DateTimeOffset PublishedAt
);

[GenerateSerializer, Immutable, Alias("bidorleans.history")]
internal sealed record CampaignHistory(
    [property: Id(0)] HistoryPoint[] Points,
    [property: Id(1)] CalibrationBin[] Calibration
);

/// <summary>A campaign's running totals at one time.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.history-point")]
internal sealed record HistoryPoint(
    [property: Id(0)] DateTimeOffset Time,
    [property: Id(1)] long Outcomes,
    [property: Id(2)] long Wins,
    [property: Id(3)] double Spend,
    [property: Id(4)] double Surplus
);

/// <summary>Recent bids with a like win probability: their mean probability, and the share of them that won.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.calibration-bin")]
internal sealed record CalibrationBin(
    [property: Id(0)] double Predicted,
    [property: Id(1)] double Actual,
    [property: Id(2)] double Bids
);

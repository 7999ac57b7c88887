namespace BidOrleans.Messages;

/// <summary>One campaign, keyed by its id. A call for one that does not exist throws, unless it says otherwise.</summary>
[Alias("bidorleans.campaign")]
internal interface ICampaignGrain : IGrainWithStringKey
{
    /// <summary>
    /// Creates or changes the campaign, and says whether it created it. Clients of the first release call this, so it
    /// leaves alone the settings that they do not know.
    /// </summary>
    [Alias("put")]
    Task<bool> PutAsync(CampaignSettings settings);

    /// <summary>Creates or changes the campaign as <see cref="PutAsync"/> does, for a client that knows every setting.</summary>
    [Alias("replace")]
    Task<bool> ReplaceAsync(CampaignSettings settings);

    /// <summary>Changes the settings only if they are still <paramref name="expected"/>, and says whether they were.</summary>
    [Alias("swap")]
    Task<bool> SwapAsync(CampaignSettings expected, CampaignSettings settings);

    [Alias("pause")]
    Task PauseAsync(bool paused);

    [Alias("delete")]
    Task DeleteAsync();

    /// <summary>Null if there is no such campaign.</summary>
    [Alias("describe")]
    Task<CampaignStatus?> DescribeAsync();

    /// <summary>The same for a list. A campaign that is not in memory reads only its log's last batch.</summary>
    [Alias("summarize")]
    Task<CampaignStatus?> SummarizeAsync();

    [Alias("history")]
    Task<CampaignHistory> HistoryAsync();

    /// <summary>What a silo needs to bid, or null if there is no such campaign. The watcher is told of changes for a while.</summary>
    [Alias("watch")]
    Task<CampaignView?> WatchAsync(ICampaignWatcher watcher);

    /// <summary>Makes records durable, and returns the disposition of each.</summary>
    [Alias("commit")]
    Task<Immutable<Disposition[]>> CommitAsync(long incarnation, Immutable<byte[]> records);

    /// <summary>Logs a sample of bids that wait for a notice, and counts the rest. It is safe to repeat.</summary>
    [Alias("record-bids")]
    Task RecordBidsAsync(long incarnation, Immutable<byte[]> samples, Immutable<BidCount[]> counts);

    /// <summary>Takes and gives <c>KnownOutcome</c>s as they lie in memory: what has been heard of each of these bids.</summary>
    [Alias("look-up")]
    Task<Immutable<byte[]>> LookUpAsync(Immutable<byte[]> bids);

    /// <summary>Takes back a silo's leases, and grants it another if the budget has the money. A campaign that is gone grants none.</summary>
    [Alias("lease")]
    Task<LeaseGrant> LeaseAsync(long incarnation, LeaseRequest request);

    [Alias("note-traffic")]
    Task NoteTrafficAsync(Immutable<TrafficTally> traffic);

    [Alias("report-damage")]
    Task ReportDamagedModelAsync(string file);

    /// <summary>Null if there is no such campaign.</summary>
    [Alias("settings")]
    Task<CampaignSettings?> SettingsAsync();

    /// <summary>For a market: takes a member's outcomes. Each one's id is its rising number, and those that it has had are passed over. Returns how many the market has.</summary>
    [Alias("teach")]
    Task<long> TeachAsync(long source, Immutable<byte[]> records);

    /// <summary>For a market: serves this model if it has none, and says whether it does.</summary>
    [Alias("offer-model")]
    Task<bool> OfferModelAsync(ModelCopy model);

    /// <summary>For a market: its serving model, or null if it has none that can be read.</summary>
    [Alias("copy-model")]
    Task<ModelCopy?> CopyModelAsync();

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

    /// <summary>Clears the way for a restore's log, and enters it in the catalog, so that it can be deleted if the restore is cut short.</summary>
    [Alias("begin-restore")]
    Task BeginRestoreAsync(long incarnation);

    /// <summary>Deletes the log of a restore that will not finish.</summary>
    [Alias("abandon-restore")]
    Task AbandonRestoreAsync(long incarnation);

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
)
{
    /// <inheritdoc cref="CampaignState.VersionBase"/>
    [Id(5)]
    public long VersionBase { get; init; }
}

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
)
{
    /// <summary>Spend against plan, if there is a budget.</summary>
    [Id(2)]
    public BudgetPoint[] Budget { get; init; } = [];
}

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

namespace BidOrleans.Messages;

/// <summary>
/// What clients ask of one campaign. A call for one that does not exist throws, unless it says otherwise. A change is
/// recorded under the name of its key.
/// </summary>
[Alias("bidorleans.campaign")]
internal interface ICampaignCalls
{
    /// <summary>
    /// Creates the campaign if <paramref name="etag"/> is null, and otherwise replaces its settings. It is safe to
    /// repeat.
    /// </summary>
    [Alias("put")]
    Task PutAsync(SettingsChange change, long? etag, string? key);

    /// <summary>Null if there is no such campaign.</summary>
    [Alias("settings")]
    Task<TaggedSettings?> SettingsAsync();

    [Alias("pause")]
    Task PauseAsync(bool paused, long? etag, string? key);

    /// <summary>It is safe to repeat.</summary>
    [Alias("adjust")]
    Task AdjustAsync(Adjustment adjustment, string? key);

    [Alias("adjustments")]
    Task<Adjustment[]> AdjustmentsAsync();

    /// <summary>Goes back to the last model from before a time. For a member, that is its market's.</summary>
    [Alias("roll-back")]
    Task RollBackAsync(DateTimeOffset before, string? key);

    [Alias("delete")]
    Task DeleteAsync(long? etag, string? key);

    /// <summary>Null if there is no such campaign.</summary>
    [Alias("describe")]
    Task<CampaignStatus?> DescribeAsync();

    /// <summary>The same for a list. A campaign that is not in memory reads only its log's last batch.</summary>
    [Alias("summarize")]
    Task<CampaignStatus?> SummarizeAsync();

    /// <summary>Brings the metrics of its silo, and the row that waits there for the roster, up to date.</summary>
    [Alias("observe")]
    Task ObserveAsync();

    [Alias("history")]
    Task<CampaignHistory> HistoryAsync();

    [Alias("days")]
    Task<CampaignDays> DaysAsync(DateOnly from, DateOnly to);

    /// <summary>A <see cref="ChangePage"/> as JSON. A campaign that has been deleted still has them.</summary>
    [Alias("changes")]
    Task<string> ChangesAsync(long before, int limit);

    /// <summary>Adds those rows of a file of past bids that the campaign does not yet have.</summary>
    [Alias("import")]
    Task<ImportCount> ImportAsync(ImportBatch batch, string? key, string? name);

    /// <summary>From a silo, what it has lately seen. From an import, the names of its features.</summary>
    [Alias("note-traffic")]
    Task NoteTrafficAsync(Immutable<TrafficTally> traffic);

    /// <summary>Gives an exchange a number in this campaign, unless it has one or none is left.</summary>
    [Alias("add-exchange")]
    Task AddExchangeAsync(string name);

    [Alias("export")]
    Task<CampaignArchive> ExportAsync();

    /// <summary>
    /// Clears the way for a restore's log, and enters it in the catalog, so that it can be deleted if the restore is
    /// cut short.
    /// </summary>
    [Alias("begin-restore")]
    Task BeginRestoreAsync(long incarnation);

    /// <summary>Deletes the log of a restore that will not finish.</summary>
    [Alias("abandon-restore")]
    Task AbandonRestoreAsync(long incarnation);

    /// <summary>
    /// Creates the campaign from an archive whose log <see cref="IArchiveCalls"/> has already written.
    /// </summary>
    [Alias("restore")]
    Task RestoreAsync(CampaignArchive archive, string? key);
}

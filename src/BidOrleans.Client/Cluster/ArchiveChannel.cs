using BidOrleans.Messages;
using Orleans.Concurrency;

namespace BidOrleans;

/// <summary>The calls for a campaign's imports, exports and restores.</summary>
internal sealed class ArchiveChannel(
    ICluster cluster,
    ClusterCalls calls,
    string campaign,
    CancellationToken cancellation
)
{
    private ICampaignCalls Campaign => cluster.Campaign(campaign);

    /// <inheritdoc cref="ICampaignCalls.ImportAsync"/>
    public Task<ImportCount> ImportAsync(ImportBatch batch, string? key, string? name) =>
        calls.RetryAsync(() => Campaign.ImportAsync(batch, key, name), cancellation);

    /// <summary>The names are only for the status, so it does not matter if this fails.</summary>
    public async Task NameFeaturesAsync(IEnumerable<string> names)
    {
        var tally = new TrafficTally();
        TrafficTally.Note(tally.FeatureNames, names);
        await Campaign.NoteTrafficAsync(new(tally)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public Task<CampaignArchive> ExportAsync() => calls.RetryAsync(() => Campaign.ExportAsync(), cancellation);

    /// <inheritdoc cref="IArchiveCalls.ReadLogAsync"/>
    public Task<LogPage?> ReadLogAsync(CampaignArchive archive, long position) =>
        calls.RetryAsync(
            () => cluster.Archive.ReadLogAsync(campaign, archive.State.Incarnation, position, archive.LogEnd),
            cancellation
        );

    /// <inheritdoc cref="IArchiveCalls.ReadOutcomesAsync"/>
    public async Task<byte[]?> ReadOutcomesAsync(CampaignArchive archive, string file)
    {
        var reading = calls.RetryAsync(
            () => cluster.Archive.ReadOutcomesAsync(campaign, archive.State.Incarnation, file),
            cancellation
        );
        return (await reading.ConfigureAwait(false)).Value;
    }

    /// <inheritdoc cref="IArchiveCalls.WriteLogAsync"/>
    public Task<long> WriteLogAsync(CampaignArchive archive, long position, byte[] batch) =>
        calls.RetryAsync(
            () => cluster.Archive.WriteLogAsync(campaign, archive.State.Incarnation, position, batch.AsImmutable()),
            cancellation
        );

    /// <summary>If this fails too, the log is in the catalog, and deleting the campaign's id clears it away.</summary>
    public async Task AbandonRestoreAsync(CampaignArchive archive) =>
        await Campaign
            .AbandonRestoreAsync(archive.State.Incarnation)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
}

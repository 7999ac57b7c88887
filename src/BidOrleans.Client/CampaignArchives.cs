using BidOrleans.Archives;

namespace BidOrleans;

/// <summary>Backs a campaign up, and restores one.</summary>
public static class CampaignArchives
{
    /// <summary>Writes a campaign as JSON Lines, with every outcome that was acknowledged when this began.</summary>
    public static Task ExportCampaignAsync(
        this BidOrleansClient client,
        string campaign,
        Stream output,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(client);
        return new CampaignExport(client.ArchiveOf(campaign, cancellation), output, cancellation).WriteAsync();
    }

    /// <summary>
    /// Creates a campaign from an export. Restore one with a budget <paramref name="paused"/>, and resume it once the
    /// outcomes since the export have been sent again.
    /// </summary>
    public static Task RestoreCampaignAsync(
        this BidOrleansClient client,
        string campaign,
        Stream export,
        bool paused,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(client);
        return new CampaignRestore(campaign, paused, client, cancellation).ReadAsync(export);
    }
}

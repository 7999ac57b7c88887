namespace BidOrleans.Grains.Bids;

/// <summary>All that a bid reads. <paramref name="Bytes"/> is the snapshot's stored size.</summary>
internal sealed record ServedCampaign(CampaignView View, Snapshot Snapshot, int Bytes)
{
    public long ModelVersion { get; } = View.Model?.Version ?? 0;

    public Fallback? Fallback { get; } = Fallback.Of(View.Settings, View.Paused);
}

namespace BidOrleans.Engine.Campaigns;

/// <summary>Takes silos' calls about a campaign's money.</summary>
internal sealed class CampaignBooks(CommitQueue commits, Banker banker, LedgerWriter writer) : IBookCalls
{
    public Task<Immutable<Disposition[]>> CommitAsync(long incarnation, Immutable<byte[]> records) =>
        commits.EnqueueAsync(incarnation, records.Value, counts: []);

    public Task RecordBidsAsync(long incarnation, Immutable<byte[]> samples, Immutable<BidCount[]> counts) =>
        commits.EnqueueAsync(incarnation, samples.Value, counts.Value);

    public async Task<LeaseGrant> LeaseAsync(long incarnation, LeaseRequest request)
    {
        var grant = await banker.LeaseAsync(incarnation, request);
        writer.KeepSmall();
        return grant;
    }

    public Task<LeaseGrant> PreviewLeaseAsync(bool isHeldOut, LeaseReport[] closed) =>
        banker.PreviewAsync(isHeldOut, closed);
}

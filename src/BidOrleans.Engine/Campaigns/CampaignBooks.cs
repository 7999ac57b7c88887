namespace BidOrleans.Engine.Campaigns;

/// <summary>Takes silos' calls about a campaign's money.</summary>
internal sealed class CampaignBooks(CommitQueue commits, Banker banker, LedgerWriter writer) : IBookCalls
{
    public Task<Immutable<Disposition[]>> CommitAsync(long incarnation, RecordChunk records) =>
        commits.EnqueueAsync(incarnation, RecordCodec.Of(records), counts: []);

    public Task RecordBidsAsync(long incarnation, RecordChunk samples, Immutable<BidCount[]> counts) =>
        commits.EnqueueAsync(incarnation, RecordCodec.Of(samples), counts.Value);

    public async Task<Immutable<byte[]>> LeaseAsync(long incarnation, Immutable<byte[]> request)
    {
        var answer = await banker.LeaseAsync(incarnation, LeaseRequest.Decode(request));
        writer.KeepSmall();
        return answer.Encode();
    }

    public async Task<Immutable<byte[]>> PreviewLeaseAsync(Immutable<byte[]> request) =>
        (await banker.PreviewAsync(LeaseRequest.Decode(request))).Encode();
}

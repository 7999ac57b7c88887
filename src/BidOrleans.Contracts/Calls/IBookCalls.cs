namespace BidOrleans.Messages;

/// <summary>What silos ask of one campaign's money.</summary>
[Alias("bidorleans.books")]
internal interface IBookCalls
{
    /// <summary>Makes records durable, and returns the disposition of each.</summary>
    [Alias("commit")]
    Task<Immutable<Disposition[]>> CommitAsync(long incarnation, RecordChunk records);

    /// <summary>Logs a sample of bids that wait for a notice, and counts the rest. It is safe to repeat.</summary>
    [Alias("record-bids")]
    Task RecordBidsAsync(long incarnation, RecordChunk samples, Immutable<BidCount[]> counts);

    /// <summary>
    /// Takes back a silo's leases, and grants it another if the budget has the money. A campaign that is gone grants
    /// none. The request and the answer are in the journal's encoding.
    /// </summary>
    [Alias("lease")]
    Task<Immutable<byte[]>> LeaseAsync(long incarnation, Immutable<byte[]> request);

    /// <summary>
    /// Answers a request as <see cref="LeaseAsync"/> would, but changes nothing.
    /// </summary>
    [Alias("preview-lease")]
    Task<Immutable<byte[]>> PreviewLeaseAsync(Immutable<byte[]> request);
}

namespace BidOrleans.Messages;

/// <summary>What silos ask of one campaign's money.</summary>
[Alias("bidorleans.books")]
internal interface IBookCalls
{
    /// <summary>Makes records durable, and returns the disposition of each.</summary>
    [Alias("commit")]
    Task<Immutable<Disposition[]>> CommitAsync(long incarnation, Immutable<byte[]> records);

    /// <summary>Logs a sample of bids that wait for a notice, and counts the rest. It is safe to repeat.</summary>
    [Alias("record-bids")]
    Task RecordBidsAsync(long incarnation, Immutable<byte[]> samples, Immutable<BidCount[]> counts);

    /// <summary>
    /// Takes back a silo's leases, and grants it another if the budget has the money. A campaign that is gone grants
    /// none.
    /// </summary>
    [Alias("lease")]
    Task<LeaseGrant> LeaseAsync(long incarnation, LeaseRequest request);

    /// <summary>
    /// The pace of one arm, and what would be free for it if some leases were closed. It changes nothing.
    /// </summary>
    [Alias("preview-lease")]
    Task<LeaseGrant> PreviewLeaseAsync(bool isHeldOut, LeaseReport[] closed);
}

namespace BidOrleans.Accounting;

/// <summary>The bills that are no longer waited for at a time.</summary>
/// <param name="By">The time.</param>
/// <param name="Waits">What is known of how late each exchange's bills come.</param>
internal readonly record struct BillsDue(long By, ChannelWait[] Waits)
{
    public bool Includes(in BidLabel bids) => bids.BillDue <= LastOf(bids);

    /// <summary>The last stated time that is included, for bids like these.</summary>
    public long LastOf(in BidLabel bids) =>
        ChannelWait.Of(new(bids.Exchange, NoticeRoute.Bills), Waits) is { Slowest: not null } wait
            ? By - (wait.EndFor(bids.Time, bids.BillDue) - bids.BillDue)
            : By;
}

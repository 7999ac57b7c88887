namespace BidOrleans.Journal;

/// <summary>
/// Something that changes a campaign's books, and is neither a bid nor a notice. Each kind has a tag here.
/// </summary>
[ProtoContract]
[ProtoInclude(1, typeof(LeaseGranted))]
[ProtoInclude(2, typeof(LeaseClosed))]
[ProtoInclude(3, typeof(LeasesLapsed))]
[ProtoInclude(4, typeof(BillsClosed))]
[ProtoInclude(5, typeof(SpendAdjusted))]
[ProtoInclude(6, typeof(AuctionsCounted))]
[ProtoInclude(7, typeof(InvoicedWinsHeard))]
internal abstract record BookEvent
{
    /// <summary>
    /// Gives the postings by which the event changes the spend, and changes nothing itself. A batch's totals are summed
    /// from these before it is written.
    /// </summary>
    public virtual void PostTo(IView view, Books books) { }

    /// <summary>
    /// Runs once the event is in the log, and again whenever the log is read. It must not ask the time.
    /// </summary>
    public virtual void ApplyTo(Books books) => PostTo(books.Accounts, books);
}

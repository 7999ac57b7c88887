namespace BidOrleans.Journal;

/// <summary>
/// Notices have come for wins that an invoice had already booked. They are charged as any others are, so as much of the
/// invoice's adjustment is taken back.
/// </summary>
[ProtoContract(SkipConstructor = true)]
internal sealed record InvoicedWinsHeard(
    [property: ProtoMember(1)] string Invoice,
    [property: ProtoMember(2)] Money Cost
) : BookEvent
{
    public override void PostTo(IView view, Books books) => view.Add(books.Adjustments.Find(Invoice)!.PostingOf(-Cost));

    public override void ApplyTo(Books books)
    {
        base.ApplyTo(books);
        books.Adjustments.Match(Invoice, Cost);
    }
}

namespace BidOrleans.Journal;

/// <summary>The bills that were due by a time are no longer waited for.</summary>
[ProtoContract(SkipConstructor = true)]
internal sealed record BillsClosed([property: ProtoMember(1)] long DueBy) : BookEvent
{
    public override void PostTo(IView view, Books books) => books.Accounts.Unbilled.PostOverdue(DueBy, view);

    public override void ApplyTo(Books books) => books.Accounts.CloseBills(DueBy);
}

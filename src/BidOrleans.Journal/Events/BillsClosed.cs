namespace BidOrleans.Journal;

/// <summary>The bills that were due by a time are no longer waited for.</summary>
[ProtoContract(SkipConstructor = true)]
internal sealed record BillsClosed(
    [property: ProtoMember(1)] long DueBy,
    [property: ProtoMember(2)] ChannelWait[]? Waits
) : BookEvent
{
    public BillsDue Due => new(DueBy, Waits ?? []);

    public override void PostTo(IView view, Books books) => books.Accounts.Unbilled.PostOverdue(Due, view);

    public override void ApplyTo(Books books) => books.Accounts.CloseBills(Due);
}

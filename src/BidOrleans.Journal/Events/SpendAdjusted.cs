namespace BidOrleans.Journal;

/// <summary>An operator's <see cref="Adjustment"/>, dated in Unix milliseconds.</summary>
[ProtoContract(SkipConstructor = true)]
internal sealed record SpendAdjusted(
    [property: ProtoMember(1)] string Id,
    [property: ProtoMember(2)] double Amount,
    [property: ProtoMember(3)] long Time,
    [property: ProtoMember(4)] string? Note,
    [property: ProtoMember(5)] bool Settles
) : BookEvent
{
    public override void PostTo(IView view, Books books) =>
        view.Add(new(PostingKind.Adjust, new(Holder.Campaign), Money.Of(Amount)) { Bid = new(Time) });

    public override void ApplyTo(Books books)
    {
        base.ApplyTo(books);
        books.Adjustments.Add(this);
        if (Settles)
            books.Watch.Settle(Time, books.Adjustments.SumSince);
    }

    public Adjustment ToAdjustment() =>
        new(Id, Amount)
        {
            Time = DateTimeOffset.FromUnixTimeMilliseconds(Time),
            Note = Note is "" ? null : Note,
            Settles = Settles,
        };
}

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
    /// <summary>The <see cref="ExchangeNumber"/> of the exchange whose invoice it books, if it names one.</summary>
    [ProtoMember(6)]
    public byte? Exchange { get; init; }

    [ProtoMember(7)]
    public string? ExchangeName { get; init; }

    /// <summary>How much of it notices have since accounted for.</summary>
    [ProtoMember(8)]
    public Money Matched { get; init; }

    public Posting PostingOf(Money amount) =>
        new(PostingKind.Adjust, new(Holder.Campaign), amount) { Bid = new(Time) { Exchange = Exchange ?? 0 } };

    public override void PostTo(IView view, Books books) => view.Add(PostingOf(Money.Of(Amount)));

    public override void ApplyTo(Books books)
    {
        base.ApplyTo(books);
        books.Adjustments.Add(this);
        if (Settles)
            books.Accounts.Notices.Settle(Exchange, Time, bids => books.Adjustments.SumIn(bids, Exchange), books.Now);
    }

    public Adjustment ToAdjustment() =>
        new(Id, Amount)
        {
            Time = DateTimeOffset.FromUnixTimeMilliseconds(Time),
            Note = Note is "" ? null : Note,
            Settles = Settles,
            Exchange = ExchangeName,
        };
}

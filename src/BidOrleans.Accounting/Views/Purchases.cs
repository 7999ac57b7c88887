namespace BidOrleans.Accounting;

/// <summary>Some wins, with what they cost and what they were worth.</summary>
[ProtoContract]
internal readonly record struct Purchases(
    [property: ProtoMember(1)] long Wins,
    [property: ProtoMember(2)] Money Spend,
    [property: ProtoMember(3)] Money Value
)
{
    public Money Surplus => Value - Spend;

    /// <summary>The value won for each unit of spend, or null if nothing has been spent.</summary>
    public double? Return => Spend > Money.Zero ? Value.ToNumber() / Spend.ToNumber() : null;

    public static Purchases operator +(in Purchases a, in Purchases b) =>
        new(a.Wins + b.Wins, a.Spend + b.Spend, a.Value + b.Value);
}

namespace BidOrleans.Learning.Proof;

/// <summary>
/// What some bids won. A win that is only estimated counts by its chance.
/// </summary>
[ProtoContract]
internal readonly record struct Earnings(
    [property: ProtoMember(1)] double Wins,
    [property: ProtoMember(2)] double Spend,
    [property: ProtoMember(3)] double Surplus
)
{
    public static Earnings OfWin(double value, double bid, double spendPerPrice) =>
        new(Wins: 1, Spend: bid * spendPerPrice, Surplus: (value - bid) * spendPerPrice);

    public static Earnings operator +(Earnings a, Earnings b) =>
        new(a.Wins + b.Wins, a.Spend + b.Spend, a.Surplus + b.Surplus);

    public static Earnings operator *(double factor, Earnings earnings) =>
        new(factor * earnings.Wins, factor * earnings.Spend, factor * earnings.Surplus);
}

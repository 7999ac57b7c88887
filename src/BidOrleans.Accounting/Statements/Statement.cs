namespace BidOrleans.Accounting;

/// <summary>Where one limit stands: the total's, or today's.</summary>
/// <param name="Balance">It is granted the limit, or <see cref="Money.Unlimited"/> if there is none.</param>
/// <param name="InFlight">What the model expects the notices that are still to come to add to the spend.</param>
/// <param name="Likely">The same or, if wins are running above its forecast, what they will add at that rate.</param>
[ProtoContract]
internal readonly record struct BudgetLine(
    [property: ProtoMember(1)] Balance Balance,
    [property: ProtoMember(2)] double InFlight,
    [property: ProtoMember(3)] double Likely
)
{
    /// <summary>With what is only estimated.</summary>
    public double Spent => (double)(Balance.Spent + Balance.Estimated);

    public double Reserved => (double)Balance.Reserved;

    public Money Overspend => Money.Max(Money.Zero, Balance.Spent + Balance.Estimated - Balance.Granted);

    /// <summary>What will be left of the limit, once the bids in flight have cost what is likely.</summary>
    public double Left => (double)Balance.Granted - Spent - Likely;

    /// <summary>Once every lease has lapsed.</summary>
    public BudgetLine AtRest() => new(Balance.With(PostingKind.Release, Balance.Reserved), InFlight: 0, Likely: 0);
}

/// <summary>
/// A campaign's money against its budget at one moment, or one arm's. It is a copy, so whoever reads one, as the pacer
/// does, can move no money.
/// </summary>
[ProtoContract]
internal sealed record Statement
{
    [ProtoMember(1)]
    public BudgetLine Total { get; init; }

    [ProtoMember(2)]
    public BudgetLine Today { get; init; }

    /// <summary>The day that <see cref="Today"/> is of.</summary>
    [ProtoMember(3)]
    public Period Day { get; init; }

    [ProtoMember(4)]
    public Money SpentYesterday { get; init; }

    /// <summary>
    /// What all bids so far have cost, as far as is known. Adjustments say nothing of that, and are left out.
    /// </summary>
    [ProtoMember(5)]
    public double LifetimeSpend { get; init; }

    /// <summary>When the last lease lapses.</summary>
    [ProtoMember(6)]
    public long ReservedUntil { get; init; }

    /// <summary>The money in leases that are still being bid from. Nothing is known yet of what it will buy.</summary>
    [ProtoMember(7)]
    public double Leased { get; init; }

    /// <inheritdoc cref="LeaseBook.Freed"/>
    [ProtoMember(8)]
    public double Freed { get; init; }

    /// <summary>What has been won since the target return was set.</summary>
    [ProtoMember(9)]
    public Purchases Returns { get; init; }

    /// <summary>What may be leased within both limits.</summary>
    public Room RoomUnder(in SpendingLimits limits) =>
        new(
            Money.Min(Total.Balance.Free, Today.Balance.Free),
            Headroom: double.PositiveInfinity,
            limits.Daily is null ? limits.Flight : limits.Flight.Within(Day)
        );

    /// <summary>The same statement later on, if nothing has happened since.</summary>
    public Statement At(long now, LocalDays days)
    {
        var later = now < ReservedUntil ? this : this with { Total = Total.AtRest(), Today = Today.AtRest() };
        if (Day.Contains(now))
            return later;

        return later with
        {
            Today = new() { Balance = Balance.Of(Today.Balance.Granted) },
            Day = days.DayOf(now),
            SpentYesterday = days.DayBefore(now) == Day ? Today.Balance.Spent + Today.Balance.Estimated : Money.Zero,
        };
    }
}

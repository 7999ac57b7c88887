namespace BidOrleans.Accounting;

/// <summary>
/// How much an account lets those under it have. A lease is granted from the room that every account above it leaves:
/// its campaign's <see cref="Within"/> its arm's. This is the hard cap, for silos and for a bidder in memory alike.
/// </summary>
/// <param name="Free">The money that is neither spent, estimated nor reserved. No grant ever passes it.</param>
/// <param name="Headroom">What may be spent just now without running ahead of a plan, or of a share.</param>
/// <param name="Period">The bids that this money is for, such as today's.</param>
internal readonly record struct Room(Money Free, double Headroom, Period Period)
{
    /// <summary>
    /// One lease takes at most this share of what is free, so that other silos get some, and a dead one holds little.
    /// </summary>
    private const double GreatestShare = 0.25;

    /// <summary>An arm has no cap of its own, and is held to its share by its headroom.</summary>
    public static Room OfArm(double headroom) => new(Money.Unlimited, headroom, Period.Always);

    public Room Within(in Room other) =>
        new(Money.Min(Free, other.Free), Math.Min(Headroom, other.Headroom), Period.Within(other.Period));

    /// <param name="wanted">The most that the holder can use.</param>
    /// <param name="needed">The least that is of any use to it.</param>
    /// <param name="now">The time, in Unix milliseconds.</param>
    public Grant Grant(Money wanted, Money needed, long now)
    {
        if (Free <= Money.Zero || !Period.Contains(now))
            return new() { Period = Period };
        if (Headroom <= 0)
            return new() { Period = Period, IsAhead = true };

        var usual = Money.Min(GreatestShare * Free, Money.Of(Headroom / 2));
        var amount = Money.Min(wanted, Money.Max(usual, needed));
        return new()
        {
            Amount = amount <= Free ? amount : Money.Zero,
            Free = Free,
            Period = Period,
        };
    }
}

/// <summary>The answer to a request for a lease.</summary>
[ProtoContract]
internal readonly record struct Grant
{
    /// <summary>It is 0 if the request is refused.</summary>
    [ProtoMember(1)]
    public Money Amount { get; init; }

    /// <summary>The most that a request could have got, or null if none would have got anything.</summary>
    [ProtoMember(2)]
    public Money? Free { get; init; }

    /// <summary>There is money, but spend is as far ahead of its plan as it may be.</summary>
    [ProtoMember(3)]
    public bool IsAhead { get; init; }

    /// <summary>A bid must be dated within this, so that it counts on the day that paid for it.</summary>
    [ProtoMember(4)]
    public Period Period { get; init; }

    public bool IsMade => Amount > Money.Zero;

    /// <param name="id">The lease's account.</param>
    /// <param name="now">The time of the grant.</param>
    /// <param name="life">For how many milliseconds bids may be made from it.</param>
    /// <param name="noticeTime">For how many more a bid's notice may come.</param>
    public Lease ToLease(AccountId id, long now, long life, long noticeTime)
    {
        var bidding = new Period(now, Math.Min(Period.End, now + life));
        return new(id, bidding, LapsesAt: bidding.End + noticeTime);
    }
}

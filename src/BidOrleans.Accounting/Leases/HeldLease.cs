namespace BidOrleans.Accounting;

/// <summary>
/// A lease in its holder's hands. Each bid reserves its full price from what is free. Not thread-safe.
/// </summary>
/// <param name="id">The lease's account.</param>
/// <param name="grant">Its money.</param>
/// <param name="life">The milliseconds for which it may be used.</param>
/// <param name="askedAt">Its life counts from when it was asked for, so that no two clocks need agree.</param>
internal sealed class HeldLease(AccountId id, Grant grant, long life, ClockReading askedAt)
{
    private Balance balance = Balance.Of(grant.Amount);
    private double expectedCost;
    private long usedFor;

    public AccountId Id => id;

    public bool HasEnded(ClockReading now) => now.Since(askedAt) >= life || now.Wall >= grant.Period.End;

    public bool IsHalfGone(ClockReading now) => balance.Reserved >= balance.Free || 2 * now.Since(askedAt) >= life;

    public bool Covers(Money price, ClockReading now) =>
        price <= balance.Free && now.Wall >= grant.Period.Start && !HasEnded(now);

    public bool Take(Money price, double expected, ClockReading now)
    {
        if (!Covers(price, now))
            return false;

        balance = balance.With(PostingKind.Reserve, price);
        expectedCost += expected;
        usedFor = now.Since(askedAt);
        return true;
    }

    public void GiveBack(Money price, double expected)
    {
        balance = balance.With(PostingKind.Release, price);
        expectedCost -= expected;
    }

    public LeaseReport Report() => new(id, balance.Reserved, expectedCost, usedFor);
}

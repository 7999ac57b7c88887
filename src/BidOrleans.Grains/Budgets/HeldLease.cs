namespace BidOrleans.Grains.Budgets;

/// <summary>A moment by two clocks, in milliseconds: the one that dates bids, and one that is never set.</summary>
internal readonly record struct Stamp(long Wall, long Elapsed)
{
    /// <summary>By whichever clock has gone further, which is the safe side for a lease.</summary>
    public long Since(Stamp then) => Math.Max(Wall - then.Wall, Elapsed - then.Elapsed);
}

/// <summary>A lease in the hands of a silo. Not thread-safe.</summary>
internal sealed class HeldLease(uint id, LeaseGrant grant, Stamp askedAt)
{
    private double used;
    private double expectedCost;
    private long usedFor;

    public uint Id => id;

    public bool HasEnded(Stamp now) => now.Since(askedAt) >= grant.Life || now.Wall >= grant.Until;

    public bool IsHalfGone(Stamp now) => 2 * used >= grant.Amount || 2 * now.Since(askedAt) >= grant.Life;

    public bool Take(double price, Stamp now)
    {
        if (used + price > grant.Amount || now.Wall < grant.NotBefore || HasEnded(now))
            return false;
        used += price;
        usedFor = now.Since(askedAt);
        return true;
    }

    public void Settle(double unused, double expected)
    {
        used -= unused;
        expectedCost += expected;
    }

    public LeaseReport Report() => new(id, Math.Max(0, used), expectedCost, usedFor);
}

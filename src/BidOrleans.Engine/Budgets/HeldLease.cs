namespace BidOrleans.Engine.Budgets;

/// <summary>A lease in the hands of a silo. Not thread-safe.</summary>
internal sealed class HeldLease(uint id, LeaseGrant grant, Stamp askedAt)
{
    private double used;
    private double expectedCost;
    private long usedFor;

    public uint Id => id;

    public bool HasEnded(Stamp now) => now.Since(askedAt) >= grant.Life || now.Wall >= grant.Until;

    public bool IsHalfGone(Stamp now) => 2 * used >= grant.Amount || 2 * now.Since(askedAt) >= grant.Life;

    public bool Covers(in Claim claim, Stamp now) =>
        used + claim.Price <= grant.Amount && now.Wall >= grant.NotBefore && !HasEnded(now);

    public bool Take(in Claim claim, Stamp now)
    {
        if (!Covers(claim, now))
            return false;
        used += claim.Price;
        expectedCost += claim.ExpectedCost;
        usedFor = now.Since(askedAt);
        return true;
    }

    public void GiveBack(double price, double expected)
    {
        used -= price;
        expectedCost -= expected;
    }

    public LeaseReport Report() => new(id, Math.Max(0, used), expectedCost, usedFor);
}

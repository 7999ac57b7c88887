namespace BidOrleans.Accounting;

/// <summary>A moment by two clocks, in milliseconds: the one that dates bids, and one that is never set.</summary>
internal readonly record struct ClockReading(long Wall, long Elapsed)
{
    /// <summary>By whichever clock has gone further, which is the safe side for a lease.</summary>
    public long Since(ClockReading then) => Math.Max(Wall - then.Wall, Elapsed - then.Elapsed);
}

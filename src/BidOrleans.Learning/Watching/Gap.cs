namespace BidOrleans.Learning.Watching;

/// <summary>
/// A stretch of one exchange's bids of which most wins went unheard. It teaches nothing. What the missing wins would
/// have cost is unconfirmed until their notices come, a bill settles it, or a rise in prices explains it.
/// </summary>
[ProtoContract]
internal sealed class Gap
{
    /// <summary>
    /// The forecast may be out by this share. Half of that is charged too, so as to assume the dearer case.
    /// </summary>
    private const double ForecastError = 0.1;

    [ProtoMember(6)]
    private SpendHistory missing = new();

    [ProtoMember(5)]
    private long settledTo;

    [ProtoMember(1)]
    public byte Exchange { get; init; }

    /// <summary>When its bids were due. It has no end while wins are still missing.</summary>
    [ProtoMember(2)]
    public Period Due { get; private set; }

    public bool IsOpen => Due.End == long.MaxValue;

    [ProtoMember(3)]
    public WinCount Count { get; private set; }

    /// <summary>When its first bid was made, or a moment after.</summary>
    [ProtoMember(4)]
    public long FirstBid { get; private set; }

    /// <summary>Whether so many notices have come after all that chance explains the rest.</summary>
    public bool IsFilled =>
        Count.Wins
        >= ((1 - ForecastError) * Count.Expected) - Math.Min(Count.Expected / 3, 3 * Math.Sqrt(Count.Expected));

    public static Gap Open(byte exchange, long from) => new() { Exchange = exchange, Due = new(from, long.MaxValue) };

    public Gap Copy()
    {
        var copy = (Gap)MemberwiseClone();
        copy.missing = missing.Copy();
        return copy;
    }

    /// <summary>Takes more of its bids, or late notices of them.</summary>
    public void Add(in WinCount more)
    {
        Count += more;
        FirstBid = FirstBid == 0 ? more.Time : Math.Min(FirstBid, more.Time);
        if (more.Time > settledTo)
            missing.Add(more.Time, Money.Of(((1 + (ForecastError / 2)) * more.ExpectedCost) - more.Cost));
    }

    /// <summary>What is charged for the bids that were made in a period.</summary>
    public Money UnconfirmedIn(Period bids) => IsFilled ? Money.Zero : Money.Max(Money.Zero, missing.In(bids));

    public void Close(long lastDue) => Due = Due with { End = lastDue + 1 };

    /// <summary>Charges nothing more for the bids that were made by a time.</summary>
    public void Settle(long time)
    {
        settledTo = Math.Max(settledTo, time);
        missing.ClearUntil(time, earliest: FirstBid);
    }

    /// <summary>Takes over the charge of an older gap, which is about to be forgotten.</summary>
    public void Inherit(Gap older)
    {
        if (older.UnconfirmedIn(Period.Always) == Money.Zero)
            return;
        if (IsFilled)
        {
            missing = new();
            Count = default;
        }

        missing.Add(older.missing);
        Count += older.Count;
        FirstBid = older.FirstBid;
    }
}

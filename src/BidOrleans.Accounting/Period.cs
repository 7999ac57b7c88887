namespace BidOrleans.Accounting;

/// <summary>From <paramref name="Start"/> until just before <paramref name="End"/>, in Unix milliseconds.</summary>
internal readonly record struct Period(long Start, long End)
{
    public static Period Always => new(0, long.MaxValue);

    public long Length => End - Start;

    public bool Contains(long time) => time >= Start && time < End;

    public Period Within(Period other) => new(Math.Max(Start, other.Start), Math.Min(End, other.End));
}

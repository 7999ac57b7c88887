namespace BidOrleans.Accounting;

/// <summary>From <paramref name="Start"/> until just before <paramref name="End"/>, in Unix milliseconds.</summary>
[ProtoContract]
internal readonly record struct Period([property: ProtoMember(1)] long Start, [property: ProtoMember(2)] long End)
{
    public static Period Always => new(0, long.MaxValue);

    public long Length => End - Start;

    public bool Contains(long time) => time >= Start && time < End;

    public Period Within(Period other) => new(Math.Max(Start, other.Start), Math.Min(End, other.End));
}

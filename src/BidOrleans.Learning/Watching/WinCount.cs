namespace BidOrleans.Learning.Watching;

/// <summary>
/// What the model expected of some bids, and what has been heard of them.
/// </summary>
[ProtoContract]
internal readonly record struct WinCount
{
    /// <summary>When the last of them was made, in Unix milliseconds.</summary>
    [ProtoMember(1)]
    public long Time { get; init; }

    /// <summary>How many have had no notice of any kind.</summary>
    [ProtoMember(2)]
    public double Silent { get; init; }

    [ProtoMember(3)]
    public double Expected { get; init; }

    [ProtoMember(4)]
    public double ExpectedCost { get; init; }

    /// <summary>The part of <see cref="Expected"/> that is of probes.</summary>
    [ProtoMember(5)]
    public double ExpectedOfProbes { get; init; }

    [ProtoMember(6)]
    public double Wins { get; init; }

    [ProtoMember(7)]
    public double Cost { get; init; }

    [ProtoMember(8)]
    public double WinsOfProbes { get; init; }

    public static WinCount operator +(in WinCount a, in WinCount b) =>
        new()
        {
            Time = Math.Max(a.Time, b.Time),
            Silent = a.Silent + b.Silent,
            Expected = a.Expected + b.Expected,
            ExpectedCost = a.ExpectedCost + b.ExpectedCost,
            ExpectedOfProbes = a.ExpectedOfProbes + b.ExpectedOfProbes,
            Wins = a.Wins + b.Wins,
            Cost = a.Cost + b.Cost,
            WinsOfProbes = a.WinsOfProbes + b.WinsOfProbes,
        };

    /// <summary>With its forecasts corrected by the share of forecast wins that usually come.</summary>
    public WinCount Corrected(in UsualShare usual) =>
        this with
        {
            Expected = usual.Value * Expected,
            ExpectedCost = usual.ForCosts * ExpectedCost,
            ExpectedOfProbes = usual.Value * ExpectedOfProbes,
        };
}

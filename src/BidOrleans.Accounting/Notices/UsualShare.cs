namespace BidOrleans.Accounting;

/// <summary>The share of a channel's expected wins that are heard in time, when all is well.</summary>
/// <param name="Wins">Older ones fade.</param>
/// <param name="Expected">Likewise.</param>
/// <param name="Seen">All the wins since it was started.</param>
[ProtoContract]
internal readonly record struct UsualShare(
    [property: ProtoMember(1)] double Wins,
    [property: ProtoMember(2)] double Expected,
    [property: ProtoMember(3)] double Seen
)
{
    private const double PriorWins = 30;
    private const double WinsToTrust = 500;

    /// <summary>It is taken over half of the wins so far, up to this many.</summary>
    private const double MemoryWins = 1500;

    /// <summary>
    /// It is also taken over at least this many waits for a notice. An outage sets in over one wait, since it takes the
    /// slow notices of earlier bids too.
    /// </summary>
    private const double MemoryWaits = 20;

    public double Value => Expected > 0 ? Wins / Expected : 0;

    /// <summary>
    /// The share by which missing wins are charged. A low one that rests on few wins may be the fault of a model that
    /// has since been replaced, so the dearer case is assumed.
    /// </summary>
    public double ForCosts => Math.Max(Value, double.Lerp(1, Value, Math.Min(1, Seen / WinsToTrust)));

    /// <summary>
    /// The share with less of chance in it. A model learns from what is heard, so it is drawn towards 1.
    /// </summary>
    public double Steady => Math.Min((Wins + WinsToTrust) / (Expected + WinsToTrust), 1.25 * Value);

    public static UsualShare Of(double share) => new(share * PriorWins, PriorWins, Seen: 0);

    /// <summary>
    /// The share moved by some standard errors, where each expected win is a bill that may or may not come.
    /// </summary>
    public double Bound(double errors)
    {
        var share = (Math.Min(Wins, Expected) + 1) / (Expected + 2);
        return share + (errors * Math.Sqrt(share * (1 - share) / (Expected + 2)));
    }

    /// <summary>With more bids, which were made over a time that is <paramref name="waits"/> long.</summary>
    public UsualShare With(double wins, double expected, double waits)
    {
        var memory = Math.Clamp(Seen / 2, PriorWins, MemoryWins);
        var kept = Math.Exp(-Math.Min(expected / memory, waits / MemoryWaits));
        return new((kept * Wins) + wins, (kept * Expected) + expected, Seen + wins);
    }
}

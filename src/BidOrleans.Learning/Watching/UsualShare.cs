namespace BidOrleans.Learning.Watching;

/// <summary>
/// The share of an exchange's forecast wins that are heard in time, when all is well.
/// </summary>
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

    // It is taken over half of the wins so far, up to this many, and over at least this many waits for a notice. An
    // outage sets in over one wait, since it takes the slow notices of earlier bids too.
    private const double MemoryWins = 1500;
    private const double MemoryWaits = 20;

    /// <summary>The model is believed.</summary>
    public static UsualShare First => Of(1);

    public double Value => Wins / Expected;

    /// <summary>
    /// The share by which missing wins are charged. A low one that rests on few wins may be the fault of a model that
    /// has since been replaced, so the dearer case is assumed.
    /// </summary>
    public double ForCosts => Math.Max(Value, double.Lerp(1, Value, Math.Min(1, Seen / WinsToTrust)));

    public static UsualShare Of(double share) => new(share * PriorWins, PriorWins, Seen: 0);

    /// <summary>Whether it is under a share by more than chance explains.</summary>
    public bool IsClearlyUnder(double share)
    {
        const double StandardErrors = 1.5;
        return Value < share - (StandardErrors * Math.Sqrt(share * (1 - share) / Expected));
    }

    /// <summary>With more bids, which were made over a time that is <paramref name="waits"/> long.</summary>
    public UsualShare With(in WinCount more, double waits)
    {
        var memory = Math.Clamp(Seen / 2, PriorWins, MemoryWins);
        var kept = Math.Exp(-Math.Min(more.Expected / memory, waits / MemoryWaits));
        return new((kept * Wins) + more.Wins, (kept * Expected) + more.Expected, Seen + more.Wins);
    }
}

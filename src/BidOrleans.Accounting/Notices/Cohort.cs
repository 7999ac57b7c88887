namespace BidOrleans.Accounting;

/// <summary>What a cohort's wins have shown, beside those that were expected.</summary>
internal enum Standing : byte
{
    Unjudged,
    Sound,

    /// <summary>Many of its wins went unheard, in a spell that has ended.</summary>
    Gap,
}

/// <summary>The bids of one channel over a stretch of time. Times are Unix milliseconds.</summary>
[ProtoContract]
internal sealed class Cohort
{
    /// <summary>Silos count bids in slots of this many milliseconds. A cohort is one slot or more.</summary>
    public const long Slot = 500;

    /// <summary>It ends with the last band that has any bids.</summary>
    [ProtoMember(1)]
    private BidTally[] bands = [];

    /// <summary>For each band of delay, how many wins were heard by its end. It ends with the slowest.</summary>
    [ProtoMember(2)]
    private long[] winsWithin = [];

    private BidTally? sum;

    /// <summary>When its first bid was made.</summary>
    [ProtoMember(3)]
    public long First { get; set; }

    [ProtoMember(4)]
    public long Last { get; set; }

    /// <summary>The latest end of a wait that was stated for any of its bids, or 0.</summary>
    [ProtoMember(5)]
    public long StatedEnd { get; set; }

    /// <summary>The delay of its slowest win.</summary>
    [ProtoMember(6)]
    public long Slowest { get; private set; }

    [ProtoMember(7)]
    public double SquaredCost { get; private set; }

    [ProtoMember(8)]
    public Standing Standing { get; set; }

    /// <summary>In a gap: the share of the expected wins that used to come.</summary>
    [ProtoMember(9)]
    public double UsualShare { get; set; }

    /// <summary>What its unheard wins cost, once that is no longer worked out afresh.</summary>
    [ProtoMember(10)]
    public double? Unconfirmed { get; set; }

    public ReadOnlySpan<BidTally> Bands => bands;

    /// <summary>All its bands together, with no forecast for bids that were withdrawn.</summary>
    public BidTally Sum => sum ??= bands.Aggregate(default(BidTally), (all, band) => all + band.AsPlaced());

    /// <summary>The band of delay of its slowest win, or -1 if it has none.</summary>
    public int SlowestBand => winsWithin.Length - 1;

    public long WinsWithin(int band) =>
        band < 0 || winsWithin.Length == 0 ? 0 : winsWithin[Math.Min(band, SlowestBand)];

    public void Add(int band, in BidTally tally)
    {
        if (band >= bands.Length)
            Array.Resize(ref bands, band + 1);
        bands[band] += tally;
        sum = null;
        SquaredCost += tally.Wins > 0 ? tally.Cost * tally.Cost : 0;
        if (Unconfirmed is { } before)
            Unconfirmed = Math.Max(0, before - Math.Max(0, tally.Cost));
    }

    public void AddDelay(long delay)
    {
        var first = DelayCurve.BandOf(delay);
        Lengthen(first + 1);
        for (var band = first; band < winsWithin.Length; band++)
            winsWithin[band]++;
        Slowest = Math.Max(Slowest, delay);
    }

    public void Absorb(Cohort next)
    {
        if (next.bands.Length > bands.Length)
            Array.Resize(ref bands, next.bands.Length);
        for (var band = 0; band < next.bands.Length; band++)
            bands[band] += next.bands[band];

        Lengthen(next.winsWithin.Length);
        for (var band = 0; band < winsWithin.Length; band++)
            winsWithin[band] += next.WinsWithin(band);

        sum = null;
        Last = next.Last;
        StatedEnd = Math.Max(StatedEnd, next.StatedEnd);
        Slowest = Math.Max(Slowest, next.Slowest);
        SquaredCost += next.SquaredCost;
        Unconfirmed += next.Unconfirmed;
    }

    /// <summary>The share of its bids that were made in a period, if they were spread evenly.</summary>
    public double ShareIn(Period period) =>
        Math.Max(0, (double)period.Within(new(First, Last + 1)).Length / (Last + 1 - First));

    private void Lengthen(int length)
    {
        var (before, all) = (winsWithin.Length, WinsWithin(SlowestBand));
        if (length <= before)
            return;
        Array.Resize(ref winsWithin, length);
        winsWithin.AsSpan(before).Fill(all);
    }
}

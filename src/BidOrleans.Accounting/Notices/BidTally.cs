using System.ComponentModel;

namespace BidOrleans.Accounting;

/// <summary>Some bids, what the model expected of them, and what has been heard of them.</summary>
[ProtoContract]
internal readonly record struct BidTally
{
    /// <summary>
    /// Bids are tallied in bands by their chance of winning. Band 0 is for those whose ticket has none.
    /// </summary>
    public const int Bands = 8;

    private static readonly double[] BandEnds = [0.004, 0.012, 0.035, 0.1, 0.25, 0.55];

    [ProtoMember(1), DefaultValue(0L)]
    public long Bids { get; init; }

    [ProtoMember(2), DefaultValue(0L)]
    public long Wins { get; init; }

    [ProtoMember(3), DefaultValue(0L)]
    public long Losses { get; init; }

    /// <summary>Bids that were never placed, or lost for another reason than price. They could not have won.</summary>
    [ProtoMember(4), DefaultValue(0L)]
    public long Withdrawn { get; init; }

    /// <summary>The full price of them all, in money.</summary>
    [ProtoMember(5), DefaultValue(0.0)]
    public double Price { get; init; }

    /// <summary>The same of those that have had a notice.</summary>
    [ProtoMember(6), DefaultValue(0.0)]
    public double HeardPrice { get; init; }

    /// <summary>What the wins cost.</summary>
    [ProtoMember(7), DefaultValue(0.0)]
    public double Cost { get; init; }

    [ProtoMember(8), DefaultValue(0.0)]
    public double ExpectedWins { get; init; }

    [ProtoMember(9), DefaultValue(0.0)]
    public double ExpectedCost { get; init; }

    /// <summary>Bids whose model had too few wins behind it for its forecast to be close.</summary>
    [ProtoMember(10), DefaultValue(0L)]
    public long Guesses { get; init; }

    /// <summary>Bids whose silos took a sample of them, so that their silence can teach.</summary>
    [ProtoMember(11), DefaultValue(0L)]
    public long Tracked { get; init; }

    /// <summary>The part of <see cref="ExpectedWins"/> that is of probes.</summary>
    [ProtoMember(12), DefaultValue(0.0)]
    public double ExpectedOfProbes { get; init; }

    [ProtoMember(13), DefaultValue(0L)]
    public long WinsOfProbes { get; init; }

    /// <summary>What the wins cost that had first been reported as losses.</summary>
    [ProtoMember(14), DefaultValue(0.0)]
    public double Overturned { get; init; }

    /// <summary>Bids less notices. It is negative while notices are ahead of their silo's count.</summary>
    public long Unanswered => Bids - Wins - Losses - Withdrawn;

    public long Silent => Math.Max(0, Unanswered);

    public double SilentPrice => Unanswered > 0 ? Math.Max(0, Price - HeardPrice) : 0;

    public static byte BandOf(double chance)
    {
        byte band = 1;
        while (band <= BandEnds.Length && chance >= BandEnds[band - 1])
            band++;
        return band;
    }

    public static BidTally operator +(in BidTally a, in BidTally b) =>
        new()
        {
            Bids = a.Bids + b.Bids,
            Wins = a.Wins + b.Wins,
            Losses = a.Losses + b.Losses,
            Withdrawn = a.Withdrawn + b.Withdrawn,
            Price = a.Price + b.Price,
            HeardPrice = a.HeardPrice + b.HeardPrice,
            Cost = a.Cost + b.Cost,
            ExpectedWins = a.ExpectedWins + b.ExpectedWins,
            ExpectedCost = a.ExpectedCost + b.ExpectedCost,
            Guesses = a.Guesses + b.Guesses,
            Tracked = a.Tracked + b.Tracked,
            ExpectedOfProbes = a.ExpectedOfProbes + b.ExpectedOfProbes,
            WinsOfProbes = a.WinsOfProbes + b.WinsOfProbes,
            Overturned = a.Overturned + b.Overturned,
        };

    /// <summary>With no forecast for the bids that were withdrawn.</summary>
    public BidTally AsPlaced()
    {
        if (Withdrawn <= 0)
            return this;

        var placed = 1 - ((double)Withdrawn / Math.Max(Withdrawn, Bids));
        return this with
        {
            ExpectedWins = placed * ExpectedWins,
            ExpectedCost = placed * ExpectedCost,
            ExpectedOfProbes = placed * ExpectedOfProbes,
        };
    }
}

namespace BidOrleans.Messages;

/// <summary>
/// What one silo has lately seen of a campaign's traffic. The campaign judges from these whether it is wired rightly.
/// </summary>
[GenerateSerializer, Alias("bidorleans.traffic")]
internal sealed class TrafficTally
{
    /// <summary>The most entries in each of its lists.</summary>
    public const int MaxNames = 256;

    /// <summary>Bids that were made, each with a ticket.</summary>
    [Id(0)]
    public long Bids { get; set; }

    /// <summary>Those whose price is for a thousand impressions.</summary>
    [Id(1)]
    public long CpmBids { get; set; }

    /// <summary>Bids that could not be counted, by reason.</summary>
    [Id(2)]
    public Dictionary<string, long> Uncounted { get; } = [];

    [Id(3)]
    public long Notices { get; set; }

    [Id(4)]
    public long UnreplacedMacros { get; set; }

    /// <summary>How many bids had their features counted in <see cref="Fields"/>.</summary>
    [Id(6)]
    public long FieldSamples { get; set; }

    [Id(7)]
    public Dictionary<(uint Field, bool IsNumeric), long> Fields { get; } = [];

    [Id(8)]
    public HashSet<string> FeatureNames { get; } = [];

    /// <summary>The auctions of the campaign's holdout, as an encoded <c>HoldoutBook</c>.</summary>
    [Id(10)]
    public byte[]? HoldoutAuctions { get; set; }

    /// <summary>Bids that had none of the caller's for the holdout to use.</summary>
    [Id(11)]
    public long WithoutBaseline { get; set; }

    /// <summary>Bids that a higher bid of the buyer's own kept from winning.</summary>
    [Id(12)]
    public long BehindOwnBid { get; set; }

    /// <summary>Bids in auctions whose id many others have had.</summary>
    [Id(13)]
    public long RepeatedIds { get; set; }

    /// <summary>Outcomes that were refused for the price that they said was placed.</summary>
    [Id(14)]
    public long ImplausiblePrices { get; set; }

    /// <summary>How many bids had a value above 0.</summary>
    [Id(16)]
    public long Valued { get; set; }

    /// <summary>The sum of their <c>ValueLevel.Octave</c>s.</summary>
    [Id(17)]
    public long Octaves { get; set; }

    /// <summary>
    /// Notices with a price that could not be read, or with none where only they could say what was paid.
    /// </summary>
    [Id(18)]
    public long UnreadablePrices { get; set; }

    /// <summary>Notices whose price paid was not believed.</summary>
    [Id(19)]
    public long UntruePrices { get; set; }

    /// <summary>Bids that went on to other networks, and whose bills cannot reach the gateway.</summary>
    [Id(22)]
    public long UnbilledPassBacks { get; set; }

    public long Events => Bids + Notices + Uncounted.Values.Sum();

    public static void Count<TKey>(Dictionary<TKey, long> counts, TKey key, long amount = 1)
        where TKey : notnull
    {
        if (counts.Count < MaxNames || counts.ContainsKey(key))
            counts[key] = counts.GetValueOrDefault(key) + amount;
    }

    public static void Note(HashSet<string> names, IEnumerable<string> more) =>
        names.UnionWith(more.Take(MaxNames - names.Count));

    public void Add(TrafficTally other)
    {
        Bids += other.Bids;
        CpmBids += other.CpmBids;
        Notices += other.Notices;
        UnreadablePrices += other.UnreadablePrices;
        UntruePrices += other.UntruePrices;

        UnbilledPassBacks += other.UnbilledPassBacks;
        RepeatedIds += other.RepeatedIds;
        ImplausiblePrices += other.ImplausiblePrices;
        WithoutBaseline += other.WithoutBaseline;
        UnreplacedMacros += other.UnreplacedMacros;
        FieldSamples += other.FieldSamples;

        foreach (var (reason, bids) in other.Uncounted)
            Count(Uncounted, reason, bids);
        foreach (var (field, bids) in other.Fields)
            Count(Fields, field, bids);
    }
}

/// <summary>A feature in the outcomes that a campaign has learned from.</summary>
/// <param name="Field">The hash of its name.</param>
/// <param name="IsNumeric">Whether it is a number.</param>
/// <param name="Share">The share of those outcomes that had it.</param>
/// <param name="Importance">See <see cref="LearnedFeature.Importance"/>.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.feature-use")]
internal sealed record FeatureUse(
    [property: Id(0)] uint Field,
    [property: Id(1)] bool IsNumeric,
    [property: Id(2)] double Share,
    [property: Id(3)] double? Importance
);

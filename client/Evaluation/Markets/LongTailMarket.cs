namespace BidOrleans.Evaluation.Markets;

/// <summary>
/// A market at a real campaign's size: 20,000 placements on 3,000 sites, most of them rare, with log-normal prices, a
/// daily cycle over three days, and about one win in eight. Its rough twin adds what real markets have: spikes, fat
/// tails, values that follow prices, and placements that are repriced.
/// </summary>
internal sealed class LongTailMarket : Market
{
    private const int Placements = 20_000;
    private const int Sites = 3000;
    private const int Countries = 12;
    private const int Devices = 3;
    private const int HoursInAll = 72;
    private const double TypicalPrice = 3;
    private const double TypicalValue = 1.35;

    // What the rough twin adds.
    private const double SpikedShare = 0.5;
    private const double RepricedShare = 0.2;
    private const double FatTailShare = 0.1;
    private const double ValueFollowsPrice = 0.5;

    /// <summary>The deviation of the part of an auction's worth that all bidders see and no feature shows.</summary>
    private const double HiddenWorth = 0.4;

    private readonly long seed;
    private readonly long auctions;
    private readonly bool isRough;
    private readonly Placement[] placements = new Placement[Placements];
    private readonly double[] cumulativePopularity = new double[Placements];
    private readonly Level[] countries;
    private readonly Level[] devices;
    private readonly Level[] hours;

    public LongTailMarket(long seed, long auctions, bool isRough)
    {
        this.seed = seed;
        this.auctions = auctions;
        this.isRough = isRough;
        var draw = DrawFor(seed, -1);
        var sites = Levels("s", Sites, 0.5, ref draw);
        countries = Levels("c", Countries, 0.3, ref draw);
        devices = Levels("d", Devices, 0.2, ref draw);
        hours =
        [
            .. Enumerable.Range(0, 24).Select(hour => new Level($"h{hour}", 0.25 * Math.Cos(hour * Math.PI / 12))),
        ];
        var popularity = 0.0;
        for (var p = 0; p < Placements; p++)
        {
            placements[p] = NewPlacement($"p{p}", sites[draw.Below(Sites)], ref draw);
            popularity += Math.Pow(p + 10, -0.9);
            cumulativePopularity[p] = popularity;
        }
    }

    public override IReadOnlyList<string> Columns { get; } = ["placement", "site", "country", "device", "hour"];

    public override PolicySettings Known { get; } = new() { MaxBid = 20, Sigma = 2 };

    public override AuctionRow At(long index)
    {
        var draw = DrawFor(seed, index);
        var found = Array.BinarySearch(cumulativePopularity, draw.Next() * cumulativePopularity[^1]);
        var placement = placements[found < 0 ? ~found : found];
        var country = countries[draw.Below(Countries)];
        var device = devices[draw.Below(Devices)];
        var progress = (double)index / auctions;
        var hour = hours[(int)(progress * HoursInAll) % hours.Length];

        var lift = placement.Lift + country.Lift + device.Lift;
        var worth = isRough ? HiddenWorth * Gaussian(ref draw) : 0;
        var valueLift = isRough ? (ValueFollowsPrice * lift) + worth : 0;
        var valueNoise = (isRough ? 0.3 : 0.5) * Gaussian(ref draw);
        var value = TypicalValue * Math.Exp(valueLift + valueNoise);

        // What we value, others value: this is the mean of the hidden worth, given the value that it helped to make.
        var link = isRough ? HiddenWorth * HiddenWorth / ((HiddenWorth * HiddenWorth) + (0.3 * 0.3)) : 0;
        var repricing = progress >= placement.RepricedAt ? placement.Repricing : 0;
        var level = Math.Log(TypicalPrice) + lift + hour.Lift + repricing + (link * (worth + valueNoise));
        var law = new LogNormalLaw(level, placement.Spread)
        {
            Spikes = placement.Spikes,
            FatTailShare = isRough ? FatTailShare : 0,
        };
        Cell[] cells =
        [
            new(0, placement.Name),
            new(1, placement.Site),
            new(2, country.Name),
            new(3, device.Name),
            new(4, hour.Name),
        ];
        return new(value, 0, law.Sample(ref draw), cells) { Law = law };
    }

    private static Level[] Levels(string prefix, int count, double deviation, ref SeededRandom draw)
    {
        var levels = new Level[count];
        for (var i = 0; i < count; i++)
            levels[i] = new($"{prefix}{i}", deviation * Gaussian(ref draw));
        return levels;
    }

    private Placement NewPlacement(string name, Level site, ref SeededRandom draw)
    {
        var placement = new Placement(name, site.Name, site.Lift + (0.5 * Gaussian(ref draw)), draw.Between(0.25, 0.6));
        if (!isRough)
            return placement;

        // A competitor bids one price, in quarters of a dollar, somewhat under the usual top bid.
        var fixedBid = TypicalPrice * Math.Exp(placement.Lift + draw.Between(-1.2, -0.4));
        return placement with
        {
            Spikes = draw.Next() < SpikedShare ? [Math.Max(1, Math.Round(4 * fixedBid)) / 4] : [],
            RepricedAt = draw.Next() < RepricedShare ? draw.Next() : double.PositiveInfinity,
            Repricing = 0.6 * Gaussian(ref draw),
        };
    }

    /// <summary>A category, and what it adds to the log of the price.</summary>
    private sealed record Level(string Name, double Lift);

    private sealed record Placement(string Name, string Site, double Lift, double Spread)
    {
        public double[] Spikes { get; init; } = [];

        /// <summary>How far through the auctions its level moves by <see cref="Repricing"/>.</summary>
        public double RepricedAt { get; init; } = double.PositiveInfinity;

        public double Repricing { get; init; }
    }
}

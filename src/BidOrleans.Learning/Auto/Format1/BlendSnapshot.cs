namespace BidOrleans.Learning.Auto.Format1;

/// <summary>
/// A model of <c>auto</c> in format 1, which serves until its campaign's next fit. It mixes four regressions and a
/// landscape that stands by itself. A row holds the landscape's logits, and then four heads for each regression.
/// </summary>
internal sealed class BlendSnapshot : Snapshot
{
    public const int Regressions = 4;
    public const int HeadsEach = 4;
    public const int Width = PriceCells.Count + (Regressions * HeadsEach);

    private readonly Calibration calibration;
    private readonly Exploration exploration;

    /// <summary>Reads one. They are no longer written.</summary>
    public BlendSnapshot(BinaryReader reader)
    {
        Vocabulary = Vocabulary.Read(reader);
        Unit = reader.ReadDouble();

        // Whether prices were reported mattered only to training.
        reader.ReadBoolean();
        Cells = PriceCells.Read(reader);
        Rows = reader.ReadArray<float>();
        Axes = reader.ReadArray<PriceAxis>();
        Shapes = reader.ReadArray<ShapeRamps>();
        Shares = reader.ReadArray<float>();
        calibration = new(reader.ReadArray<double>());
        var chance = reader.ReadDouble();
        exploration = new(chance, Hopeless: chance > 0 ? 0.02 : 0, ProbeChance: 0);
    }

    public Vocabulary Vocabulary { get; }

    public double Unit { get; }

    public PriceCells Cells { get; }

    public float[] Rows { get; }

    public PriceAxis[] Axes { get; }

    public ShapeRamps[] Shapes { get; }

    /// <summary>Each part's share: the regressions, then the landscape.</summary>
    public float[] Shares { get; }

    public override string Description => "a blend of format 1";

    /// <summary>It was checked before it was stored.</summary>
    public override bool IsFinite => true;

    public override Quote Bid(in Auction auction, SeededRandom draw, double worth)
    {
        var curve = new BlendCurve(this, auction);
        var quote = curve.Best(worth);
        if (exploration.Try(auction with { Value = worth }, quote, draw) is { } other)
            quote = new(other.Bid, curve.At(other.Bid));
        return new(BidRange.Any.Clamp(auction, quote.Bid), calibration.Apply(quote.WinProbability));
    }

    public override double UsualBid(in Auction auction) =>
        BidRange.Any.Clamp(auction, new BlendCurve(this, auction).Best(auction.Value).Bid);

    public override double WinProbability(in Auction auction, double bid) => new BlendCurve(this, auction).At(bid);
}

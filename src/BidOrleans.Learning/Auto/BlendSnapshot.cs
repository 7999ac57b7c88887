namespace BidOrleans.Learning.Auto;

/// <summary>What <c>auto</c> serves: the best bid under a blend of experts or, with a small chance, one beside it.</summary>
internal sealed class BlendSnapshot(Blend blend, Calibration calibration, double exploration) : Snapshot
{
    private const double Hopeless = 0.02;

    public Blend Blend => blend;

    /// <summary>The chance that a bid explores.</summary>
    public double Exploration => exploration;

    public override string Description => blend.Describe();

    public override bool IsFinite => blend.IsFinite && double.IsFinite(calibration.Levels.Sum() + exploration);

    public static BlendSnapshot Read(BinaryReader reader) =>
        new(Blend.Read(reader), new(reader.ReadArray<double>()), reader.ReadDouble());

    public void Write(BinaryWriter writer)
    {
        blend.Write(writer);
        writer.WriteArray(calibration.Levels);
        writer.Write(exploration);
    }

    public override Quote Bid(in Auction auction, Draw draw) => Bid<VectorKernel>(auction, draw);

    public Quote Bid<TKernel>(in Auction auction, Draw draw)
        where TKernel : IKernel
    {
        var curve = new WinCurve<TKernel>(blend, auction, blend.Shares);
        var (bid, chance) = curve.Best();
        if (exploration > 0 && Explore(auction, bid, chance, draw) is { } other)
            (bid, chance) = (other, curve.At(other));
        return new(BidRange.Any.Clamp(auction, bid), calibration.Apply(chance));
    }

    public override double UsualBid(in Auction auction) =>
        BidRange.Any.Clamp(auction, new WinCurve<VectorKernel>(blend, auction, blend.Shares).Best().Bid);

    public override double WinProbability(in Auction auction, double bid) => blend.Chance(auction, bid);

    private double? Explore(in Auction auction, double bid, double chance, Draw draw)
    {
        // A bid that cannot win has nothing to lose, and only one far above it can show where winning starts.
        if (chance < Hopeless && draw.Next() < 0.5)
            return double.Lerp(bid, auction.Value, Math.Sqrt(draw.Next()));
        if (draw.Next() >= exploration)
            return null;
        var margin = auction.Value - bid;
        var step = draw.Between(0.2, 0.6) * Math.Min(margin, bid > 0 ? bid : margin / 10);
        return BidRange.Any.Clamp(auction, bid > auction.Floor && draw.Next() < 0.5 ? bid - step : bid + step);
    }
}

namespace BidOrleans.Learning.Auto.Serving;

/// <summary>What <c>auto</c> serves: the best bid under its model or, with a small chance, one beside it.</summary>
/// <param name="model">It must not change.</param>
/// <param name="calibration">Corrects the win probability that is reported.</param>
/// <param name="exploration">When to bid away from the best.</param>
/// <param name="losesTies">Whether this market has shown that matching a price is not enough.</param>
internal sealed class AutoSnapshot(PriceModel model, Calibration calibration, Exploration exploration, bool losesTies)
    : Snapshot
{
    public PriceModel Model => model;

    public Exploration Exploration => exploration;

    public override string Description => model.Describe();

    public override bool IsFinite =>
        model.IsFinite && exploration.IsFinite && double.IsFinite(calibration.Levels.Sum());

    public static AutoSnapshot Read(BinaryReader reader) =>
        new(
            PriceModel.Read(reader),
            new(reader.ReadArray<double>()),
            reader.ReadValue<Exploration>(),
            reader.ReadBoolean()
        );

    public void Write(BinaryWriter writer)
    {
        model.Write(writer);
        writer.WriteArray(calibration.Levels);
        writer.WriteValue(exploration);
        writer.Write(losesTies);
    }

    public override Quote Bid(in Auction auction, SeededRandom draw, double worth) =>
        Bid<VectorKernel>(auction, draw, worth);

    public Quote Bid<TKernel>(in Auction auction, SeededRandom draw, double worth)
        where TKernel : IKernel
    {
        var curve = new WinCurve<TKernel>(model, auction);
        var quote = curve.Best(worth);
        if (exploration.Try(auction with { Value = worth }, quote, draw) is { } other)
            quote = new(other, curve.At(other));
        if (quote.Bid > auction.Value)
            quote = new(auction.Value, curve.At(auction.Value));
        return new(Finish(auction, quote.Bid), calibration.Apply(quote.WinProbability));
    }

    public override Quote QuoteAt(in Auction auction, double bid) =>
        new(bid, calibration.Apply(WinProbability(auction, bid)));

    public override double UsualBid(in Auction auction) =>
        Finish(auction, new WinCurve<VectorKernel>(model, auction).Best(auction.Value).Bid);

    public override double WinProbability(in Auction auction, double bid) =>
        new WinCurve<VectorKernel>(model, auction).At(bid);

    private double Finish(in Auction auction, double bid) =>
        BidRange.Any.Clamp(auction, losesTies ? bid * (1 + Observation.Tick) : bid);
}

using System.Collections.Frozen;

namespace BidOrleans.Learning.Auto.Serving;

/// <summary>
/// What <c>auto</c> serves to one buyer: the best bid under its model or, at random, a trial of another.
/// </summary>
[ProtoContract(SkipConstructor = true)]
internal sealed class AutoSnapshot : Snapshot
{
    [ProtoMember(1)]
    private readonly PriceModel model;

    [ProtoMember(2)]
    private readonly Calibration calibration;

    [ProtoMember(3)]
    private readonly Exploration exploration;

    [ProtoMember(4)]
    private readonly bool losesTies;
    private int buyerIndex;
    private BuyerStrategy strategy;

    /// <summary>The same model for each named member of a market.</summary>
    private FrozenDictionary<uint, AutoSnapshot> members = FrozenDictionary<uint, AutoSnapshot>.Empty;

    /// <summary>A snapshot for the buyer with no name, or for an unknown buyer if every buyer has one.</summary>
    /// <param name="model">It must not change.</param>
    /// <param name="calibration">Corrects the win probability that is reported.</param>
    /// <param name="exploration">When to bid away from the best.</param>
    /// <param name="losesTies">Whether this market has shown that matching a price is not enough.</param>
    public AutoSnapshot(PriceModel model, Calibration calibration, Exploration exploration, bool losesTies)
        : this(model, calibration, exploration, losesTies, model.IndexOf(0)) => members = ForEachMember();

    private AutoSnapshot(
        PriceModel model,
        Calibration calibration,
        Exploration exploration,
        bool losesTies,
        int buyerIndex
    )
    {
        this.model = model;
        this.calibration = calibration;
        this.exploration = exploration;
        this.losesTies = losesTies;
        this.buyerIndex = buyerIndex;
        strategy = model.StrategyOf(buyerIndex);
    }

    public PriceModel Model => model;

    public Exploration Exploration => exploration with { Chance = Math.Max(exploration.Chance, strategy.MoveChance) };

    public override string Description => strategy.Describe();

    public override bool IsFinite =>
        model.IsFinite && exploration.IsFinite && double.IsFinite(calibration.Levels.Sum());

    [ProtoAfterDeserialization]
    public void Restore()
    {
        StoredModel.Require(model is not null && calibration is not null && exploration.IsFinite, "snapshot");
        buyerIndex = model.IndexOf(0);
        strategy = model.StrategyOf(buyerIndex);
        members = ForEachMember();
    }

    public override Snapshot For(uint member) => member != 0 && members.TryGetValue(member, out var own) ? own : this;

    /// <summary>
    /// The same model with one buyer renamed. A buyer that had the new name gets the old name. The others
    /// keep their indices, but not their strategies.
    /// </summary>
    public AutoSnapshot Rename(uint from, uint to)
    {
        if (from != 0 && model.Buyers is [{ Member: 0 }])
            return this;
        var renamed = model.Freeze();
        var own = model.StrategyOf(model.IndexOf(from));
        for (var other = 0; other < renamed.Buyers.Count; other++)
        {
            var member = renamed.Buyers[other].Member;
            renamed.Buyers[other] =
                member == from
                    ? own with
                    {
                        Member = to,
                    }
                    : new(member == to ? from : member, own.Shares, own.LandscapeShare);
        }

        return new(renamed, calibration, exploration, losesTies);
    }

    public override Quote Bid(in Auction auction, SeededRandom draw, double worth) =>
        Bid<VectorKernel>(auction, draw, worth);

    public Quote Bid<TKernel>(in Auction auction, SeededRandom draw, double worth)
        where TKernel : IKernel
    {
        var curve = new WinCurve<TKernel>(model, buyerIndex, strategy, auction);
        if (strategy.Fallback.DrawRung(ref draw) is >= 0 and var rung)
            return Trial(auction, curve, FactorLadder.Bid(rung, auction, worth), Pick.OfRung(rung));
        var best = curve.Best(worth);
        if (Exploration.Try(auction with { Value = worth }, best, draw) is { } other)
            return Trial(auction, curve, Math.Min(other.Bid, auction.Value), other.Pick);
        if (best.Bid > auction.Value)
            best = new(auction.Value, curve.At(auction.Value));
        return new(Finish(auction, best.Bid), calibration.Apply(best.WinProbability));
    }

    public override Quote QuoteAt(in Auction auction, double bid) =>
        new(bid, calibration.Apply(WinProbability(auction, bid)));

    public override double UsualBid(in Auction auction) =>
        Finish(auction, new WinCurve<VectorKernel>(model, buyerIndex, strategy, auction).Best(auction.Value).Bid);

    public override double UsualChance(in Auction auction, double worth) =>
        calibration.Apply(new WinCurve<VectorKernel>(model, buyerIndex, strategy, auction).Best(worth).WinProbability);

    public override double WinProbability(in Auction auction, double bid) =>
        new WinCurve<VectorKernel>(model, buyerIndex, strategy, auction).At(bid);

    private FrozenDictionary<uint, AutoSnapshot> ForEachMember() =>
        model.Buyers is [{ Member: 0 }]
            ? FrozenDictionary<uint, AutoSnapshot>.Empty
            : model.Buyers.ToFrozenDictionary(
                buyer => buyer.Member,
                buyer => new AutoSnapshot(model, calibration, exploration, losesTies, model.IndexOf(buyer.Member))
            );

    private Quote Trial<TKernel>(in Auction auction, in WinCurve<TKernel> curve, double bid, Pick pick)
        where TKernel : IKernel
    {
        var price = Finish(auction, bid);
        return new(pick == Pick.Usual ? price : pick.EncodeIn(auction, price), calibration.Apply(curve.At(bid)));
    }

    private double Finish(in Auction auction, double bid) =>
        BidRange.Any.Clamp(auction, losesTies ? bid * (1 + Observation.Tick) : bid);
}

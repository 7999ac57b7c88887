using System.Collections.Frozen;

namespace BidOrleans.Learning.Auto.Serving;

/// <summary>
/// What <c>auto</c> serves to one buyer: the best bid under its model or, by lot, a trial of another.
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
    private int seat;
    private Tactics tactics;

    /// <summary>The same model for each named member of a market.</summary>
    private FrozenDictionary<uint, AutoSnapshot> members = FrozenDictionary<uint, AutoSnapshot>.Empty;

    /// <summary>A snapshot for the buyer with no name, or for a stranger if every buyer has one.</summary>
    /// <param name="model">It must not change.</param>
    /// <param name="calibration">Corrects the win probability that is reported.</param>
    /// <param name="exploration">When to bid away from the best.</param>
    /// <param name="losesTies">Whether this market has shown that matching a price is not enough.</param>
    public AutoSnapshot(PriceModel model, Calibration calibration, Exploration exploration, bool losesTies)
        : this(model, calibration, exploration, losesTies, model.SeatOf(0)) => members = ForEachMember();

    private AutoSnapshot(PriceModel model, Calibration calibration, Exploration exploration, bool losesTies, int seat)
    {
        this.model = model;
        this.calibration = calibration;
        this.exploration = exploration;
        this.losesTies = losesTies;
        this.seat = seat;
        tactics = model.TacticsAt(seat);
    }

    public PriceModel Model => model;

    public Exploration Exploration => exploration with { Chance = Math.Max(exploration.Chance, tactics.MoveChance) };

    public override string Description => tactics.Describe();

    public override bool IsFinite =>
        model.IsFinite && exploration.IsFinite && double.IsFinite(calibration.Levels.Sum());

    [ProtoAfterDeserialization]
    public void Restore()
    {
        StoredModel.Require(model is not null && calibration is not null && exploration.IsFinite, "snapshot");
        seat = model.SeatOf(0);
        tactics = model.TacticsAt(seat);
        members = ForEachMember();
    }

    public override Snapshot For(uint member) => member != 0 && members.TryGetValue(member, out var own) ? own : this;

    /// <summary>
    /// The same model for one buyer alone, under another name. A buyer that had that name gets the old one. The others
    /// keep their seats, but nothing of how they were bidding.
    /// </summary>
    public AutoSnapshot Rename(uint from, uint to)
    {
        if (from != 0 && model.Buyers is [{ Member: 0 }])
            return this;
        var renamed = model.Freeze();
        var own = model.TacticsAt(model.SeatOf(from));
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
        var curve = new WinCurve<TKernel>(model, seat, tactics, auction);
        if (tactics.Fallback.DrawRung(ref draw) is >= 0 and var rung)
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
        Finish(auction, new WinCurve<VectorKernel>(model, seat, tactics, auction).Best(auction.Value).Bid);

    public override double UsualChance(in Auction auction, double worth) =>
        calibration.Apply(new WinCurve<VectorKernel>(model, seat, tactics, auction).Best(worth).WinProbability);

    public override double WinProbability(in Auction auction, double bid) =>
        new WinCurve<VectorKernel>(model, seat, tactics, auction).At(bid);

    private FrozenDictionary<uint, AutoSnapshot> ForEachMember() =>
        model.Buyers is [{ Member: 0 }]
            ? FrozenDictionary<uint, AutoSnapshot>.Empty
            : model.Buyers.ToFrozenDictionary(
                buyer => buyer.Member,
                buyer => new AutoSnapshot(model, calibration, exploration, losesTies, model.SeatOf(buyer.Member))
            );

    private Quote Trial<TKernel>(in Auction auction, in WinCurve<TKernel> curve, double bid, Pick pick)
        where TKernel : IKernel
    {
        var price = Finish(auction, bid);
        return new(pick == Pick.Usual ? price : pick.Stamp(auction, price), calibration.Apply(curve.At(bid)));
    }

    private double Finish(in Auction auction, double bid) =>
        BidRange.Any.Clamp(auction, losesTies ? bid * (1 + Observation.Tick) : bid);
}

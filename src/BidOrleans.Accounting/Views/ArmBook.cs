namespace BidOrleans.Accounting;

/// <summary>The view that a holdout's comparison rests on: each arm's wins since the comparison began.</summary>
[ProtoContract]
internal sealed class ArmBook : IView
{
    [ProtoMember(1)]
    public long Since { get; private set; }

    [ProtoMember(2)]
    public Dictionary<Arm, ArmWins> Wins { get; init; } = [];

    public void Follow(BookTerms terms)
    {
        if (terms.HoldoutSince != Since)
            Wins.Clear();
        Since = terms.HoldoutSince;
    }

    public void Add(in Posting posting)
    {
        if (posting.Kind != PostingKind.Charge || posting.Bid.Arm == Arm.None || posting.Bid.Time < Since)
            return;

        var weight = 1 / posting.Bid.ChanceOfArm;
        var sum = Wins.GetValueOrDefault(posting.Bid.Arm);
        Wins[posting.Bid.Arm] = new(
            sum.Purchases + posting.Purchases,
            sum.Surplus + (weight * (double)posting.Purchases.Surplus),
            sum.SquaredSurplus + (weight * posting.SquaredSurplus),
            sum.SquaredWeightedSurplus + (weight * weight * posting.SquaredSurplus)
        );
    }
}

/// <summary>The wins of one arm. Each has a weight of 1 over its chance of being in the arm.</summary>
/// <param name="Purchases">With no weights.</param>
/// <param name="Surplus">The weighted sum of their surpluses.</param>
/// <param name="SquaredSurplus">The weighted sum of the surpluses' squares.</param>
/// <param name="SquaredWeightedSurplus">The same, weighted by the squares of the weights.</param>
[ProtoContract]
internal readonly record struct ArmWins(
    [property: ProtoMember(1)] Purchases Purchases,
    [property: ProtoMember(2)] double Surplus,
    [property: ProtoMember(3)] double SquaredSurplus,
    [property: ProtoMember(4)] double SquaredWeightedSurplus
);

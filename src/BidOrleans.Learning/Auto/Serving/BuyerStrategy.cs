using System.Numerics.Tensors;

namespace BidOrleans.Learning.Auto.Serving;

/// <summary>
/// How a model is used for one buyer's values. A campaign has one buyer, and a shared market has one for each member,
/// since what a value says of the price depends on whose it is.
/// </summary>
/// <param name="Member">The buyer, as <see cref="Observation.Member"/> names it.</param>
/// <param name="Shares">Each regression's share of the smooth curve. They add up to 1.</param>
/// <param name="LandscapeShare">The share of the win curve that the landscape has corrected.</param>
[ProtoContract(SkipConstructor = true)]
internal sealed record BuyerStrategy(
    [property: ProtoMember(1)] uint Member,
    [property: ProtoMember(2)] float[] Shares,
    [property: ProtoMember(3)] float LandscapeShare
)
{
    /// <summary>The <see cref="Steepness"/> of each band of values.</summary>
    [ProtoMember(4)]
    public float[] Powers { get; init; } = Steepness.AsModelled;

    /// <summary>The least chance of a move up or down, whatever the <see cref="Exploration"/> says.</summary>
    [ProtoMember(5)]
    public float MoveChance { get; init; }

    [ProtoMember(6)]
    public Fallback Fallback { get; init; } = Fallback.None;

    public static BuyerStrategy Even { get; } =
        new(0, [.. Enumerable.Repeat(1f / PriceModel.RegressionCount, PriceModel.RegressionCount)], 0);

    public bool IsFinite =>
        TensorPrimitives.IsFiniteAll<float>([.. Shares, LandscapeShare, MoveChance, .. Powers]) && Fallback.IsFinite;

    /// <summary>
    /// The mean of some buyers' blends, for a buyer of whose values nothing is known. Its margins are not like theirs.
    /// </summary>
    public static BuyerStrategy ForUnknownBuyer(IReadOnlyList<BuyerStrategy> buyers)
    {
        if (buyers.Count == 0)
            return Even;
        var shares = new float[PriceModel.RegressionCount];
        foreach (var buyer in buyers)
            TensorPrimitives.MultiplyAdd(buyer.Shares, 1f / buyers.Count, shares, shares);
        shares[(int)PriceAxis.Log] += shares[(int)PriceAxis.Margin];
        shares[(int)PriceAxis.Margin] = 0;
        return new(Member: 0, shares, buyers.Average(buyer => buyer.LandscapeShare));
    }

    [ProtoAfterDeserialization]
    public void Check() =>
        StoredModel.Require(
            this
                is {
                    Shares.Length: PriceModel.RegressionCount,
                    Powers.Length: Steepness.Bands,
                    Fallback.Chances.Length: FactorLadder.Rungs
                },
            "buyers"
        );

    public float SteepnessAt(double value) => Powers[Steepness.BandOf(value)];

    /// <summary>Such as "70% log regression, 30% markup regression, with a price landscape".</summary>
    public string Describe()
    {
        var parts = Shares
            .Select((share, axis) => (Name: ((PriceAxis)axis).ToString().ToLowerInvariant(), Share: share))
            .Where(part => part.Share >= 0.005)
            .OrderByDescending(part => part.Share)
            .Select(part => $"{100 * part.Share:0}% {part.Name} regression");
        return string.Join(", ", parts) + (LandscapeShare > 0 ? ", with a price landscape" : "") + Fallback.Describe();
    }
}

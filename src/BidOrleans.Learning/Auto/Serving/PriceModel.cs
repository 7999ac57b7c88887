using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace BidOrleans.Learning.Auto.Serving;

/// <summary>
/// All that gives the distribution of the price to beat. Training changes one in place, and bids read a copy.
/// </summary>
[ProtoContract]
internal sealed class PriceModel
{
    public const int RegressionCount = 5;

    /// <summary>The index of a member that the model does not know. The model ignores its values.</summary>
    public const int UnknownBuyer = -1;

    [ProtoMember(1)]
    public required FeatureEncoder Encoder { get; set; }

    [ProtoMember(2)]
    public required WeightTable Table { get; init; }

    /// <summary>One for each <see cref="PriceAxis"/>.</summary>
    [ProtoMember(3)]
    public required Regression[] Regressions { get; init; }

    [ProtoMember(4)]
    public required Landscape Landscape { get; set; }

    /// <summary>
    /// Each buyer's strategy, by its index. Only the first buyer's values have a slope among the shared weights.
    /// </summary>
    [ProtoMember(5)]
    public List<BuyerStrategy> Buyers { get; init; } = [];

    /// <summary>How many outcomes it has learned.</summary>
    [ProtoMember(6)]
    public long Outcomes { get; set; }

    public bool IsFinite =>
        TensorPrimitives.IsFiniteAll<float>(MemoryMarshal.Cast<Belief, float>(Table.Beliefs))
        && TensorPrimitives.IsFiniteAll<float>(Landscape.Rows)
        && Buyers.TrueForAll(strategy => strategy.IsFinite)
        && Regressions.All(regression => TensorPrimitives.IsFiniteAll<double>(regression.Weights));

    [ProtoAfterDeserialization]
    public void Check()
    {
        StoredModel.Require(
            Encoder is not null && Table is not null && Landscape is not null && Outcomes >= 0,
            "price model"
        );
        StoredModel.Require(
            Regressions?.Select(regression => regression.Axis).SequenceEqual(Enum.GetValues<PriceAxis>()) == true,
            "regressions"
        );
        StoredModel.Require(
            !Table.LandscapeRows.ContainsAnyExceptInRange((short)0, (short)(Landscape.RowCount - 1)),
            "landscape"
        );
        StoredModel.Require(
            Buyers.Count <= ValueKnots.MaxBuyers && Buyers.DistinctBy(buyer => buyer.Member).Count() == Buyers.Count,
            "buyers"
        );
        StoredModel.Require(IsFinite, "weights");
    }

    /// <summary>A model that has learned only from a buyer with no name takes every member for that buyer.</summary>
    public int IndexOf(uint member)
    {
        for (var buyerIndex = 0; buyerIndex < Buyers.Count; buyerIndex++)
        {
            if (Buyers[buyerIndex].Member == member)
                return buyerIndex;
        }

        return Buyers is [{ Member: 0 }] ? 0 : UnknownBuyer;
    }

    public BuyerStrategy StrategyOf(int buyerIndex) =>
        buyerIndex == UnknownBuyer ? BuyerStrategy.ForUnknownBuyer(Buyers) : Buyers[buyerIndex];

    /// <summary>A copy that no training will touch. It leaves out a landscape that has no share.</summary>
    public PriceModel Freeze()
    {
        var usesLandscape = Buyers.Exists(strategy => strategy.LandscapeShare > 0);
        return new()
        {
            Encoder = Encoder,
            Table = Table.Copy(usesLandscape),
            Regressions = Array.ConvertAll(Regressions, regression => regression.Copy()),
            Landscape = usesLandscape ? Landscape.Copy() : Landscape.Flat(PriceCells.Over([]), Encoder.Unit),
            Buyers = [.. Buyers],
            Outcomes = Outcomes,
        };
    }
}

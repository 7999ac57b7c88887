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

    /// <summary>The seat of a member that the model does not know, whose values therefore say nothing.</summary>
    public const int Stranger = -1;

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
    /// Each buyer's tactics, by its seat. The buyer in the first seat has the slope of the value to itself.
    /// </summary>
    [ProtoMember(5)]
    public List<Tactics> Buyers { get; init; } = [];

    /// <summary>How many outcomes it has learned.</summary>
    [ProtoMember(6)]
    public long Outcomes { get; set; }

    public bool IsFinite =>
        TensorPrimitives.IsFiniteAll<float>(MemoryMarshal.Cast<Belief, float>(Table.Beliefs))
        && TensorPrimitives.IsFiniteAll<float>(Landscape.Rows)
        && Buyers.TrueForAll(tactics => tactics.IsFinite)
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
            Buyers.Count <= ValueKnots.MaxSeats && Buyers.DistinctBy(buyer => buyer.Member).Count() == Buyers.Count,
            "buyers"
        );
        StoredModel.Require(IsFinite, "weights");
    }

    /// <summary>A model that has learned only from a buyer with no name takes every member for that buyer.</summary>
    public int SeatOf(uint member)
    {
        for (var seat = 0; seat < Buyers.Count; seat++)
        {
            if (Buyers[seat].Member == member)
                return seat;
        }

        return Buyers is [{ Member: 0 }] ? 0 : Stranger;
    }

    public Tactics TacticsAt(int seat) => seat == Stranger ? Tactics.ForStranger(Buyers) : Buyers[seat];

    /// <summary>A copy that no training will touch. It leaves out a landscape that has no share.</summary>
    public PriceModel Freeze()
    {
        var usesLandscape = Buyers.Exists(tactics => tactics.LandscapeShare > 0);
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

using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace BidOrleans.Learning.Auto.Serving;

/// <summary>All that gives the distribution of the price to beat. Training changes one in place, and bids read a copy.</summary>
internal sealed class PriceModel
{
    public const int RegressionCount = 3;

    public required FeatureEncoder Encoder { get; set; }

    public required WeightTable Table { get; init; }

    /// <summary>One for each <see cref="PriceAxis"/>.</summary>
    public required Regression[] Regressions { get; init; }

    public required Landscape Landscape { get; set; }

    /// <summary>Each regression's share of the smooth curve. They add up to 1.</summary>
    public float[] Shares { get; set; } = [1 / 3f, 1 / 3f, 1 / 3f];

    /// <summary>The share of the win curve that the landscape has corrected.</summary>
    public float LandscapeShare { get; set; }

    /// <summary>How many outcomes it has learned.</summary>
    public long Outcomes { get; set; }

    public bool IsFinite =>
        TensorPrimitives.IsFiniteAll<float>(MemoryMarshal.Cast<Belief, float>(Table.Beliefs))
        && TensorPrimitives.IsFiniteAll<float>(Landscape.Rows)
        && TensorPrimitives.IsFiniteAll<float>([.. Shares, LandscapeShare])
        && Regressions.All(regression => TensorPrimitives.IsFiniteAll<double>(regression.Weights));

    public static PriceModel Read(BinaryReader reader)
    {
        var encoder = FeatureEncoder.Read(reader);
        return new()
        {
            Encoder = encoder,
            Table = WeightTable.Read(reader),
            Regressions = [.. Enumerable.Range(0, RegressionCount).Select(_ => Regression.Read(reader))],
            Landscape = Landscape.Read(reader, encoder.Unit),
            Shares = reader.ReadArray<float>(),
            LandscapeShare = reader.ReadSingle(),
            Outcomes = reader.ReadInt64(),
        };
    }

    public void Write(BinaryWriter writer)
    {
        Encoder.Write(writer);
        Table.Write(writer);
        foreach (var regression in Regressions)
            regression.Write(writer);
        Landscape.Write(writer);
        writer.WriteArray(Shares);
        writer.Write(LandscapeShare);
        writer.Write(Outcomes);
    }

    /// <summary>A copy that no training will touch. It leaves out a landscape that has no share.</summary>
    public PriceModel Freeze() =>
        new()
        {
            Encoder = Encoder,
            Table = Table.Copy(withLandscape: LandscapeShare > 0),
            Regressions = Array.ConvertAll(Regressions, regression => regression.Copy()),
            Landscape = LandscapeShare > 0 ? Landscape.Copy() : Landscape.Flat(PriceCells.Over([]), Encoder.Unit),
            Shares = [.. Shares],
            LandscapeShare = LandscapeShare,
            Outcomes = Outcomes,
        };

    /// <summary>Such as "70% log regression, 30% markup regression, with a price landscape".</summary>
    public string Describe()
    {
        var parts = Regressions
            .Zip(Shares, (regression, share) => (Name: regression.Axis.ToString().ToLowerInvariant(), Share: share))
            .Where(part => part.Share > 0)
            .OrderByDescending(part => part.Share)
            .Select(part => $"{100 * part.Share:0}% {part.Name} regression");
        return string.Join(", ", parts) + (LandscapeShare > 0 ? ", with a price landscape" : "");
    }
}

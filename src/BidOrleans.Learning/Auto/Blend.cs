using System.Numerics.Tensors;

namespace BidOrleans.Learning.Auto;

/// <summary>
/// The experts laid out for bidding, and their shares of the mixture. A row holds the landscape's logits and then the heads
/// of each regression, so that one sum of rows serves them all.
/// </summary>
internal sealed class Blend
{
    public const int Regressions = 4;
    public const int Experts = Regressions + 1;
    public const int LandscapeExpert = Regressions;
    public const int Width = PriceCells.Count + (Regressions * Regression.Heads);

    public Blend(Basis basis, PriceCells cells, float[] rows, PriceAxis[] axes, ShapeRamps[] shapes, float[] shares)
    {
        (Basis, Cells, Rows, Axes, Shapes, Shares) = (basis, cells, rows, axes, shapes, shares);
        Edges = Array.ConvertAll(cells.Edges, edge => InUnits(edge));
    }

    public Basis Basis { get; }

    public PriceCells Cells { get; }

    /// <summary>The cells' edges in the basis's unit.</summary>
    public float[] Edges { get; }

    public float[] Rows { get; }

    public PriceAxis[] Axes { get; }

    public ShapeRamps[] Shapes { get; }

    /// <summary>Each expert's share: the regressions, then the landscape.</summary>
    public float[] Shares { get; }

    public bool IsFinite =>
        TensorPrimitives.IsFiniteAll<float>(Rows)
        && TensorPrimitives.IsFiniteAll<float>(Shares)
        && Shapes.All(shape => float.IsFinite(shape.FirstLevel + shape.Gains[ShapeRamps.Count - 1]));

    public static Blend Of(Basis basis, Regression[] regressions, Landscape landscape, float[] shares)
    {
        var rows = new float[basis.Vocabulary.Count * Width];
        for (var row = 0; row < basis.Vocabulary.Count; row++)
        {
            landscape.Expand(row, rows.AsSpan(row * Width, PriceCells.Count));
            for (var r = 0; r < Regressions; r++)
            {
                var at = Regression.ShapeWidth + (row * Regression.Heads);
                for (var head = 0; head < Regression.Heads && at < regressions[r].Weights.Length; head++)
                {
                    rows[(row * Width) + PriceCells.Count + (r * Regression.Heads) + head] = (float)
                        regressions[r].Weights[at + head];
                }
            }
        }

        return new(
            basis,
            landscape.PriceCells,
            rows,
            [.. regressions.Select(r => r.Axis)],
            [.. regressions.Select(r => new ShapeRamps(new(r.Weights)))],
            shares
        );
    }

    public static Blend Read(BinaryReader reader) =>
        new(
            Basis.Read(reader),
            PriceCells.Read(reader),
            reader.ReadArray<float>(),
            reader.ReadArray<PriceAxis>(),
            reader.ReadArray<ShapeRamps>(),
            reader.ReadArray<float>()
        );

    public void Write(BinaryWriter writer)
    {
        Basis.Write(writer);
        Cells.Write(writer);
        writer.WriteArray(Rows);
        writer.WriteArray(Axes);
        writer.WriteArray(Shapes);
        writer.WriteArray(Shares);
    }

    public float InUnits(double price) => (float)double.MinNative(price / Basis.Unit, 1e30);

    public double Chance(in Auction auction, double bid) => new WinCurve<VectorKernel>(this, auction, Shares).At(bid);

    /// <summary>The experts that serve, such as "70% price landscape, 30% log regression".</summary>
    public string Describe() =>
        string.Join(
            ", ",
            Enumerable
                .Range(0, Experts)
                .Where(e => Shares[e] > 0)
                .OrderByDescending(e => Shares[e])
                .Select(e =>
                    $"{100 * Shares[e]:0}% "
                    + (
                        e == LandscapeExpert
                            ? "price landscape"
                            : $"{(e == Committee.RecentExpert ? "recent " : "")}{Axes[e].ToString().ToLowerInvariant()} regression"
                    )
                )
        );
}

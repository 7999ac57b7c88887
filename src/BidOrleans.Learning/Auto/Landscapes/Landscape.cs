namespace BidOrleans.Learning.Auto.Landscapes;

/// <summary>
/// What the smooth curves miss: spikes, and shapes that differ by context. The mass that the regressions give each of
/// the <see cref="PriceCells"/> is multiplied by the exponential of a sum of rows. Row 0 is for all auctions, and each
/// frequent term has one of its own, so a rare placement keeps the smooth curve and a frequent one grows spikes.
/// </summary>
[ProtoContract(SkipConstructor = true)]
internal sealed class Landscape(PriceCells cells, double unit, float[] rows, int rowCount)
{
    [ProtoMember(1)]
    private readonly double unit = unit;
    private float[] rows = rows;

    [ProtoMember(2)]
    public PriceCells Cells { get; } = cells;

    /// <summary>The cells' edges in the model's unit.</summary>
    public float[] Edges { get; private set; } = InUnits(cells, unit);

    public int RowCount { get; private set; } = rowCount;

    public Span<float> Rows => rows.AsSpan(0, RowCount * PriceCells.Count);

    [ProtoMember(3)]
    public RawArray<float> StoredRows
    {
        get => new(rows, RowCount * PriceCells.Count);
        init => (rows, RowCount) = (value.Items, value.Count / PriceCells.Count);
    }

    public static Landscape Flat(PriceCells cells, double unit) => new(cells, unit, new float[PriceCells.Count], 1);

    [ProtoAfterDeserialization]
    public void Restore()
    {
        StoredModel.Require(
            unit > 0
                && Cells is not null
                && RowCount is > 0 and <= LandscapeTrainer.MaxRows
                && rows.Length == Rows.Length,
            "landscape"
        );
        Edges = InUnits(Cells, unit);
    }

    public Landscape Copy() => new(Cells with { Spikes = [.. Cells.Spikes] }, unit, [.. Rows], RowCount);

    public Span<float> Row(int row) => rows.AsSpan(row * PriceCells.Count, PriceCells.Count);

    /// <summary>Adds a row of zeros, and returns its place.</summary>
    public int AddRow()
    {
        if (Rows.Length == rows.Length)
            Array.Resize(ref rows, Math.Min(2 * RowCount, LandscapeTrainer.MaxRows) * PriceCells.Count);
        return RowCount++;
    }

    private static float[] InUnits(PriceCells cells, double unit) =>
        Array.ConvertAll(cells.Edges, edge => (float)Math.Min(edge / unit, 1e30));
}

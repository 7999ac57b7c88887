namespace BidOrleans.Learning.Auto.Landscapes;

/// <summary>
/// What the smooth curves miss: spikes, and shapes that differ by context. The mass that the regressions give each of
/// the <see cref="PriceCells"/> is multiplied by the exponential of a sum of rows. Row 0 is for all auctions, and each
/// frequent term has one of its own, so a rare placement keeps the smooth curve and a frequent one grows spikes.
/// </summary>
internal sealed class Landscape(PriceCells cells, double unit, float[] rows, int rowCount)
{
    private float[] rows = rows;

    public PriceCells Cells => cells;

    /// <summary>The cells' edges in the model's unit.</summary>
    public float[] Edges { get; } = Array.ConvertAll(cells.Edges, edge => (float)Math.Min(edge / unit, 1e30));

    public int RowCount { get; private set; } = rowCount;

    public Span<float> Rows => rows.AsSpan(0, RowCount * PriceCells.Count);

    public static Landscape Flat(PriceCells cells, double unit) => new(cells, unit, new float[PriceCells.Count], 1);

    public static Landscape Read(BinaryReader reader, double unit)
    {
        var cells = PriceCells.Read(reader);
        var rows = reader.ReadArray<float>();
        return new(cells, unit, rows, rows.Length / PriceCells.Count);
    }

    public void Write(BinaryWriter writer)
    {
        cells.Write(writer);
        writer.WriteArray<float>(Rows);
    }

    public Landscape Copy() => new(cells with { Spikes = [.. cells.Spikes] }, unit, [.. Rows], RowCount);

    public Span<float> Row(int row) => rows.AsSpan(row * PriceCells.Count, PriceCells.Count);

    /// <summary>Adds a row of zeros, and returns its place.</summary>
    public int AddRow()
    {
        if (Rows.Length == rows.Length)
            Array.Resize(ref rows, Math.Min(2 * RowCount, LandscapeTrainer.MaxRows) * PriceCells.Count);
        return RowCount++;
    }
}

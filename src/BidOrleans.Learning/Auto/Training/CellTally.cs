namespace BidOrleans.Learning.Auto.Training;

/// <summary>
/// Follows where prices fall among the <see cref="PriceCells"/>: how many are on the edges, and whether the edges still
/// fit.
/// </summary>
[ProtoContract]
internal sealed class CellTally
{
    private const int RecentPoints = 2048;

    /// <summary>
    /// A cell should hold about 1% of the prices. With this share inside one and off its edge, the edges no longer fit.
    /// </summary>
    private const double Crowded = 0.06;
    private const float Window = 2000;

    [ProtoMember(1)]
    private readonly float[] prices = new float[PriceCells.Count];

    [ProtoMember(2)]
    private readonly float[] pricesOnEdge = new float[PriceCells.Count];

    [ProtoMember(3)]
    private readonly Queue<double> points = [];

    [ProtoAfterDeserialization]
    public void Check() =>
        StoredModel.Require(
            prices.Length == PriceCells.Count && pricesOnEdge.Length == PriceCells.Count,
            "price cells"
        );

    public void Add(in Observation outcome, PriceCells cells, int cell)
    {
        if (PriceCells.PointOf(outcome) is > 0 and var point)
            points.Enqueue(point);
        if (points.Count > RecentPoints)
            points.Dequeue();
        if (!outcome.IsExact)
            return;
        var kept = prices[cell] < Window ? 1 : 0.5f;
        prices[cell] = (kept * prices[cell]) + (float)outcome.Weight;
        pricesOnEdge[cell] =
            (kept * pricesOnEdge[cell]) + (outcome.Price == cells.Edges[cell] ? (float)outcome.Weight : 0);
    }

    /// <summary>One price is on each edge because it was chosen as the edge, so it is not counted.</summary>
    public void WriteSpikes(PriceCells cells)
    {
        for (var cell = 1; cell < cells.Last; cell++)
            cells.Spikes[cell] = Math.Max(0, pricesOnEdge[cell] - 1) / (prices[cell] + 1);
    }

    /// <summary>New cells over the latest prices if the present ones no longer fit them, or else null.</summary>
    public PriceCells? BetterCells(PriceCells cells)
    {
        if (points.Count < RecentPoints)
            return null;
        var inside = new int[PriceCells.Count];
        foreach (var point in points)
        {
            var cell = cells.CellOf(point);
            inside[cell] += point == cells.Edges[cell] ? 0 : 1;
        }

        if (inside.Max() < Crowded * points.Count)
            return null;
        Array.Clear(prices);
        Array.Clear(pricesOnEdge);
        return PriceCells.Over(points);
    }
}

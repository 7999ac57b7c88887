namespace BidOrleans.Learning.Auto;

/// <summary>
/// The cells of the landscape. Cell 0 is "at or under the floor", cell k holds the prices above edge k − 1 and up to edge k,
/// and the last holds all above the top edge. Of a cell's mass, the share in <see cref="Spikes"/> sits on its upper edge
/// and the rest is spread evenly.
/// </summary>
internal sealed record PriceCells(double[] Edges, float[] Spikes, int Last)
{
    public const int Count = 96;

    /// <summary>Edges at quantiles of the prices seen, so that common prices become edges. Where none is seen, our bid stands in.</summary>
    public static PriceCells Learn(ReadOnlySpan<Observation> observations)
    {
        var (points, exact) = (new List<double>(), new List<double>());
        foreach (ref readonly var seen in observations)
        {
            if (seen.IsExact)
                exact.Add(seen.Price);
            if (seen.IsExact && seen.Price <= seen.Auction.Value)
                points.Add(seen.Price);
            else if (!seen.IsPriced && seen.Bid > seen.Auction.Floor)
                points.Add(RoundNumberNear(seen.Bid));
        }

        points.Sort();
        var chosen = Quantiles(points, Count - 2);
        double[] edges = [0, .. chosen, .. Enumerable.Repeat(double.PositiveInfinity, Count - 1 - chosen.Count)];
        var cells = new PriceCells(edges, new float[Count], chosen.Count + 1);
        var counts = new float[Count];
        foreach (var price in exact)
        {
            var cell = cells.CellOf(price);
            counts[cell]++;
            cells.Spikes[cell] += price == edges[cell] ? 1 : 0;
        }

        // One price is on each edge because it was chosen as the edge.
        for (var k = 1; k < cells.Last; k++)
            cells.Spikes[k] = Math.Max(0, cells.Spikes[k] - 1) / (counts[k] + 1);
        return cells;
    }

    public static PriceCells Read(BinaryReader reader) =>
        new(reader.ReadArray<double>(), reader.ReadArray<float>(), reader.ReadInt32());

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(Edges);
        writer.WriteArray(Spikes);
        writer.Write(Last);
    }

    /// <summary>The first cell, from 1, whose edge is at or above the price.</summary>
    public int CellOf(double price)
    {
        var cell = 0;
        var edges = Edges;

        // By arithmetic and not by branches, which prices would make unpredictable.
        for (var step = 64; step > 0; step /= 2)
            cell += step & -(edges[Math.Min(cell + step, Count - 1)] < price ? 1 : 0);
        return cell + 1;
    }

    /// <summary>The first cell that holds a price above the floor.</summary>
    public int FirstAbove(double floor) => CellOf(Math.BitIncrement(floor));

    /// <summary>The share of a cell's mass that is at or under a price within it.</summary>
    public float ShareUpTo(int cell, double floor, double price)
    {
        var (low, density) = Spread(cell, floor);
        return price >= Edges[cell] ? 1 : (float)((price - low) * density);
    }

    /// <summary>Where the even part of a cell's mass starts, and its share of the cell for each unit of price.</summary>
    public (double Low, double Density) Spread(int cell, double floor)
    {
        var low = double.MaxNative(floor, Edges[cell - 1]);
        return (low, (1 - Spikes[cell]) / (Edges[cell] - low));
    }

    /// <summary>The nearest price of two significant digits: where rivals' bids pile up, whether in dollars, cents or micros.</summary>
    private static double RoundNumberNear(double price)
    {
        var exponent = (int)Math.Floor(Math.Log10(price)) - 1;
        var power = Math.Pow(10, Math.Abs(exponent));
        var round = exponent >= 0 ? Math.Round(price / power) * power : Math.Round(price * power) / power;
        return round > 0 ? round : price;
    }

    /// <summary>Up to <paramref name="most"/> distinct points: the commonest get an edge each, and the rest are shared out evenly.</summary>
    private static List<double> Quantiles(List<double> sorted, int most)
    {
        var runs = sorted.CountBy(point => point).ToArray();
        var edges = new List<double>();
        for (
            var quota = Math.Max(2, sorted.Count / (4.0 * most));
            edges.Count == 0 || edges.Count > most;
            quota *= 1.05
        )
        {
            edges.Clear();
            var held = 0;
            for (var i = 0; i < runs.Length; i++)
            {
                held += runs[i].Value;
                if (held < quota && i + 1 < runs.Length)
                    continue;
                edges.Add(runs[i].Key);
                held = 0;
            }

            if (runs.Length == 0)
                break;
        }

        return edges;
    }
}

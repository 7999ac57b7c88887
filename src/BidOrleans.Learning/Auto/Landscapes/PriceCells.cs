namespace BidOrleans.Learning.Auto.Landscapes;

/// <summary>
/// The cells of the landscape. Cell 0 is "at or under the floor", cell k holds the prices above edge k − 1 and up to
/// edge k, and cell <paramref name="Last"/> holds all above the top edge. Of a cell's mass, the share in
/// <paramref name="Spikes"/> sits on its upper edge.
/// </summary>
[ProtoContract(SkipConstructor = true)]
internal sealed record PriceCells(
    [property: ProtoMember(1)] double[] Edges,
    [property: ProtoMember(2)] float[] Spikes,
    [property: ProtoMember(3)] int Last
)
{
    public const int Count = 96;

    /// <summary>Edges at quantiles of some prices, so that common prices become edges.</summary>
    public static PriceCells Over(IEnumerable<double> prices)
    {
        List<double> sorted = [.. prices];
        sorted.Sort();
        var chosen = Quantiles(sorted, Count - 2);
        double[] edges = [0, .. chosen, .. Enumerable.Repeat(double.PositiveInfinity, Count - 1 - chosen.Count)];
        return new(edges, new float[Count], chosen.Count + 1);
    }

    public static PriceCells For(ReadOnlySpan<Observation> outcomes)
    {
        var points = new List<double>();
        foreach (ref readonly var outcome in outcomes)
        {
            if (PointOf(outcome) is > 0 and var point)
                points.Add(point);
        }

        return Over(points);
    }

    /// <summary>
    /// Where an outcome would have an edge: at its price, or else near our bid. NaN if no bid would go there.
    /// </summary>
    public static double PointOf(in Observation outcome)
    {
        if (outcome.IsExact && outcome.Price <= outcome.Auction.Value)
            return outcome.Price;
        var isUnpriced = !outcome.IsPriced && outcome.Bid > outcome.Auction.Floor;
        return isUnpriced ? RoundNumberNear(outcome.Bid) : double.NaN;
    }

    [ProtoAfterDeserialization]
    public void Check() =>
        StoredModel.Require(
            this is { Edges: [0, ..], Edges.Length: Count, Spikes.Length: Count, Last: > 0 and < Count }
                && Edges.SequenceEqual(Edges.Order())
                && double.IsPositiveInfinity(Edges[Last])
                && Array.TrueForAll(Spikes, float.IsFinite),
            "price cells"
        );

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

    /// <summary>Whether a price is an edge that holds most of its cell's mass.</summary>
    public bool IsSpike(double price) => CellOf(price) is var cell && price == Edges[cell] && Spikes[cell] > 0.5f;

    /// <summary>The first cell that holds a price above the floor.</summary>
    public int FirstAbove(double floor) => CellOf(Math.BitIncrement(floor));

    /// <summary>
    /// The nearest price of two significant digits: where bids pile up, whether in dollars, cents or micros.
    /// </summary>
    private static double RoundNumberNear(double price)
    {
        var exponent = (int)Math.Floor(Math.Log10(price)) - 1;
        var power = Math.Pow(10, Math.Abs(exponent));
        var round = exponent >= 0 ? Math.Round(price / power) * power : Math.Round(price * power) / power;
        return round > 0 ? round : price;
    }

    /// <summary>
    /// Up to <paramref name="most"/> distinct points: the commonest get an edge each, and the rest are shared out
    /// evenly.
    /// </summary>
    private static List<double> Quantiles(List<double> sorted, int most)
    {
        var runs = sorted.CountBy(point => point).ToArray();
        var edges = new List<double>();
        var quota = Math.Max(2, sorted.Count / (4.0 * most));
        while (runs.Length > 0 && (edges.Count == 0 || edges.Count > most))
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

            quota *= 1.05;
        }

        return edges;
    }
}

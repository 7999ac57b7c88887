namespace BidOrleans.Learning.Auto;

/// <summary>What the experts share between two rebuilds.</summary>
/// <param name="Vocabulary">The rows.</param>
/// <param name="Unit">A typical price. Everything is computed in it, so the user's unit does not matter.</param>
/// <param name="SeesPrices">
/// Whether enough prices are reported for the value to serve as a feature. From wins alone its effect cannot be told
/// from that of our bid, which follows from it.
/// </param>
internal sealed record Basis(Vocabulary Vocabulary, double Unit, bool SeesPrices)
{
    public static Basis Learn(ReadOnlySpan<Observation> observations)
    {
        var (prices, priced) = (new List<double>(), 0);
        foreach (ref readonly var observation in observations)
        {
            priced += observation.IsPriced ? 1 : 0;
            if ((observation.IsExact ? observation.Price : observation.Bid) is > 0 and var price)
                prices.Add(price);
        }

        prices.Sort();
        var unit = prices.Count > 0 ? prices[prices.Count / 2] : observations[^1].Auction.Value;
        return new(Vocabulary.Learn(observations), Math.Max(unit, 1e-100), priced > 0.2 * observations.Length);
    }

    public static Basis Read(BinaryReader reader) =>
        new(Vocabulary.Read(reader), reader.ReadDouble(), reader.ReadBoolean());

    public void Write(BinaryWriter writer)
    {
        Vocabulary.Write(writer);
        writer.Write(Unit);
        writer.Write(SeesPrices);
    }
}

using MathNet.Numerics.Statistics;

namespace BidOrleans.Learning.Auto;

/// <summary>How often <c>auto</c> bids away from its best, to learn how the chance of winning changes with the bid.</summary>
internal static class Exploration
{
    private const int LatestOutcomes = 500;
    private const int LearningOutcomes = 2000;
    private const double MostCuriosity = 1;
    private const double LeastCuriosity = 0.2;

    /// <summary>Log values that stray this far from what their features predict explore enough by themselves.</summary>
    private const double AmpleScatter = 0.25;

    /// <summary>It falls as 1/√memory, is nil when every price is reported, and doubles after a surprise.</summary>
    public static double Chance(ReadOnlySpan<Observation> observations, Committee committee, bool surprised)
    {
        var latest = observations[^Math.Min(observations.Length, LatestOutcomes)..];
        var blind = 0.0;
        foreach (ref readonly var seen in latest)
            blind += seen.IsPriced ? 0 : 1.0 / latest.Length;
        if (blind == 0)
            return 0;
        var scatter = ScatterOfValues(
            observations[^Math.Min(observations.Length, LearningOutcomes)..],
            committee.Basis.Vocabulary
        );
        var curiosity = double.Lerp(MostCuriosity, LeastCuriosity, scatter < AmpleScatter ? scatter / AmpleScatter : 1);
        return Math.Min(0.4, (surprised ? 2 : 1) * curiosity * blind * blind / Math.Sqrt(committee.Memory));
    }

    /// <summary>
    /// The deviation of log values about their prediction from the features, by normalised least mean squares. Only this part of
    /// their variety gives like auctions unlike bids: values that are constant, or follow from the features, explore nothing.
    /// </summary>
    private static double ScatterOfValues(ReadOnlySpan<Observation> observations, Vocabulary vocabulary)
    {
        const double Rate = 0.5;
        var (weights, buffer, errors) = (
            new double[vocabulary.Count],
            new Term[Vocabulary.MaxTerms(Limits.MaxFeatures)],
            new List<double>()
        );
        weights[0] = Math.Log(observations[0].Auction.Value);
        foreach (ref readonly var seen in observations)
        {
            var terms = buffer.AsSpan(0, vocabulary.Encode(seen.Auction, buffer));
            var (error, squares) = (Math.Log(seen.Auction.Value), 0.0);
            foreach (ref var term in terms)
            {
                term = RowKey.Field(vocabulary.Keys[term.Row]) == RowKey.ValueField ? default : term;
                (error, squares) = (error - (weights[term.Row] * term.Amount), squares + (term.Amount * term.Amount));
            }

            foreach (var term in terms)
                weights[term.Row] += Rate * error * term.Amount / squares;
            errors.Add(Math.Abs(error));
        }

        // For normal errors, the deviation is about 1.5 times the median size.
        return 1.5 * errors.Skip(errors.Count / 2).Median();
    }
}

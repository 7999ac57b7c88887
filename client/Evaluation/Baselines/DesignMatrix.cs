using System.Runtime.InteropServices;
using BidOrleans.Learning.Auto.Features;

namespace BidOrleans.Evaluation.Baselines;

/// <summary>
/// A window of outcomes as a sparse matrix, for the regressions that are fitted in batches. Numbers are standardised,
/// and the commonest categories get a row each.
/// </summary>
internal sealed class DesignMatrix
{
    private const int MaxRows = 8192;
    private const int MaxNumbers = 1024;
    private const int FewestForARow = 2;

    private readonly List<RowTerm> terms = [];
    private readonly int[] starts;

    /// <summary>Keeps the bias's terms, and those of the rows whose keys <paramref name="uses"/> accepts.</summary>
    public DesignMatrix(Observation[] outcomes, Func<ulong, bool> uses)
    {
        Vocabulary = WithCategories(OfNumbers(outcomes), outcomes);
        starts = new int[outcomes.Length + 1];
        var buffer = new RowTerm[Vocabulary.MaxTerms(Limits.MaxFeatures)];
        for (var i = 0; i < outcomes.Length; i++)
        {
            foreach (var term in buffer.AsSpan(0, Vocabulary.Encode(outcomes[i].Auction, buffer)))
            {
                if (term.Row == 0 || uses(Vocabulary.Keys[term.Row]))
                    terms.Add(term);
            }

            starts[i + 1] = terms.Count;
        }
    }

    public Vocabulary Vocabulary { get; }

    public int Count => starts.Length - 1;

    public ReadOnlySpan<RowTerm> Terms(int outcome) =>
        CollectionsMarshal.AsSpan(terms)[starts[outcome]..starts[outcome + 1]];

    private static Vocabulary OfNumbers(Observation[] outcomes)
    {
        var fields = NumberSurvey
            .Collect(outcomes, stride: 1)
            .OrderByDescending(field => field.Value.Count)
            .Take(MaxNumbers)
            .ToArray();
        var rows = fields.SelectMany(field =>
            new[] { RowKey.Of(field.Key, RowKind.Plain), RowKey.Of(field.Key, RowKind.Curved) }
        );
        var scales = fields.Select(field =>
            NumberScale.Learn(
                field.Value,
                outcomes.Length,
                isPrice: field.Key is RowKey.ValueField or RowKey.FloorField
            )
        );
        return new([RowKey.Of(RowKey.BiasField, RowKind.Plain), .. rows], [.. scales]);
    }

    private static Vocabulary WithCategories(Vocabulary numbers, Observation[] outcomes)
    {
        var counts = new Dictionary<ulong, int>();
        void Count(ulong key) => CollectionsMarshal.GetValueRefOrAddDefault(counts, key, out _)++;
        var buffer = new RowTerm[Vocabulary.MaxTerms(Limits.MaxFeatures)];
        foreach (var outcome in outcomes)
            numbers.Encode(outcome.Auction, buffer, Count);
        var commonest = counts
            .Where(category => category.Value >= FewestForARow)
            .OrderByDescending(category => category.Value)
            .Take(MaxRows - numbers.Keys.Length)
            .Select(category => category.Key);
        return new([.. numbers.Keys, .. commonest], numbers.Scales);
    }
}

using System.Runtime.InteropServices;

namespace BidOrleans.Learning.Auto;

/// <summary>Observations with their terms, encoded once for all the passes of a fit.</summary>
internal sealed class Design
{
    private const int Sample = 256;

    private readonly ReadOnlyMemory<Observation> observations;
    private readonly List<Term> terms = [];
    private readonly int[] starts;

    /// <summary>Keeps the terms of the rows that <paramref name="used"/> marks.</summary>
    public Design(Vocabulary vocabulary, ReadOnlyMemory<Observation> observations, bool[] used)
    {
        (Vocabulary, this.observations, starts) = (vocabulary, observations, new int[observations.Length + 1]);
        var buffer = new Term[Vocabulary.MaxTerms(Limits.MaxFeatures)];
        for (var i = 0; i < Count; i++)
        {
            foreach (var term in buffer.AsSpan(0, vocabulary.Encode(observations.Span[i].Auction, buffer)))
            {
                if (used[term.Row])
                    terms.Add(term);
            }

            starts[i + 1] = terms.Count;

            // Growing by doubling would leave tens of megabytes of garbage.
            if (i + 1 == Sample)
                terms.EnsureCapacity((int)(1.1 * terms.Count * Count / Sample));
        }
    }

    public Vocabulary Vocabulary { get; }

    public ReadOnlySpan<Observation> Observations => observations.Span;

    public int Count => observations.Length;

    public ReadOnlySpan<Term> Terms(int i) => CollectionsMarshal.AsSpan(terms)[starts[i]..starts[i + 1]];
}

using BidOrleans.Learning.Numerics;

namespace BidOrleans.Learning.Auto.Features;

/// <summary>
/// What is believed of each term's weights. A term with no row is believed to be like any of its group: it adds
/// nothing to the mean, so a new placement is priced as its site is, and it adds the group's prior to the variance.
/// </summary>
[ProtoContract(SkipConstructor = true)]
internal sealed class WeightTable
{
    private Belief[] beliefs;
    private short[] landscapeRows;

    public WeightTable(KeyIndex rows, Belief[] beliefs, short[] landscapeRows, GroupPriors priors)
    {
        Rows = rows;
        this.beliefs = beliefs;
        this.landscapeRows = landscapeRows;
        Priors = priors;
    }

    [ProtoMember(1)]
    public KeyIndex Rows { get; private set; }

    [ProtoMember(4)]
    public GroupPriors Priors { get; }

    public int Count => Rows.Count;

    public Span<Belief> Beliefs => beliefs.AsSpan(0, Count);

    /// <summary>Each row's place in the <see cref="Landscape"/>, or 0 if it has none.</summary>
    public Span<short> LandscapeRows => landscapeRows.AsSpan(0, Count);

    [ProtoMember(2)]
    public RawArray<Belief> StoredBeliefs
    {
        get => new(beliefs, Rows?.Count ?? 0);
        init => beliefs = value.Items;
    }

    [ProtoMember(3)]
    public RawArray<short> StoredLandscapeRows
    {
        get => new(landscapeRows, Rows?.Count ?? 0);
        init => landscapeRows = value.Items;
    }

    public static WeightTable Empty(GroupPriors priors) => new(new([]), [], [], priors);

    [ProtoAfterDeserialization]
    public void Check() =>
        StoredModel.Require(
            Rows is { Count: <= TableTrainer.MaxRows }
                && Priors is not null
                && beliefs?.Length == Count
                && landscapeRows?.Length == Count,
            "weights"
        );

    public WeightTable Copy(bool withLandscape)
    {
        var copied = GC.AllocateUninitializedArray<Belief>(Count);
        Beliefs.CopyTo(copied);
        return new(Rows.Copy(), copied, withLandscape ? [.. LandscapeRows] : new short[Count], Priors.Copy());
    }

    /// <summary>
    /// Finds each term's row. This is apart from <see cref="Sum"/> so that the cache misses of a large table overlap.
    /// </summary>
    public void LookUp(Span<Term> terms)
    {
        foreach (ref var term in terms)
            term.Row = Rows.Find(term.Key);
    }

    public Belief Sum(ReadOnlySpan<Term> terms)
    {
        Belief sum = default;
        foreach (ref readonly var term in terms)
        {
            var amounts = term.Amounts;
            if (term.Row < 0)
            {
                sum.Variance += Priors.OfUnseen(term.Key) * amounts * amounts;
                continue;
            }

            ref readonly var belief = ref beliefs[term.Row];
            sum.Mean += belief.Mean * amounts;
            sum.Variance += belief.Variance * amounts * amounts;
        }

        return sum;
    }

    /// <summary>Adds a row that knows only its prior, and returns its place.</summary>
    public int Add(ulong key, Vector256<float> priorVariance)
    {
        if (Count == beliefs.Length)
        {
            var room = Math.Min(Math.Max(64, 2 * Count), TableTrainer.MaxRows);
            Array.Resize(ref beliefs, room);
            Array.Resize(ref landscapeRows, room);
        }

        var row = Rows.Add(key);
        beliefs[row] = new() { Variance = priorVariance };
        landscapeRows[row] = 0;
        return row;
    }

    /// <summary>Drops all rows but these, which are in rising order.</summary>
    public void Keep(int[] kept)
    {
        var keys = new ulong[kept.Length];
        for (var row = 0; row < kept.Length; row++)
        {
            keys[row] = Rows.Keys[kept[row]];
            beliefs[row] = beliefs[kept[row]];
            landscapeRows[row] = landscapeRows[kept[row]];
        }

        Rows = new(keys);
    }
}

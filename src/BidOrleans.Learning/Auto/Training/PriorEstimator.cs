namespace BidOrleans.Learning.Auto.Training;

/// <summary>
/// Learns each group's prior variance by MacKay's evidence update (1992): the sum of its squared weights, over the
/// number of them that the data determine. So a field that does not matter is shrunk away, and one that does is set
/// free. A field with little evidence takes after the others of its kind, so hundreds of useless ones shrink together.
/// </summary>
[ProtoContract]
internal sealed class PriorEstimator
{
    /// <summary>What is usual for a group's kind counts as this many well-determined weights.</summary>
    private const float KindPseudoCount = 1.5f;

    /// <summary>The initial guess at what is usual counts as this many groups.</summary>
    private const float InitialGroups = 5;

    // A learned variance stays within these multiples of the first guess.
    private const float LeastRatio = 1e-5f;
    private const float GreatestRatio = 100;
    private const int Kinds = (int)TermKind.Category + 1;

    /// <summary>For each kind, how its groups' variances compare with the initial guesses.</summary>
    private readonly Vector256<float>[] usualRatios = [.. Enumerable.Repeat(Vector256<float>.One, Kinds)];

    [ProtoMember(1)]
    public RawArray<Vector256<float>> StoredRatios
    {
        get => new(usualRatios, Kinds);
        init => value.Items.CopyTo(usualRatios, 0);
    }

    /// <summary>The prior of a group that is new.</summary>
    public Vector256<float> Usual(ulong group, FeatureEncoder encoder) =>
        FirstPriors.Of(group, encoder) * usualRatios[(int)TermKey.KindOfGroup(group)];

    /// <summary>A prior that was learned under another encoder, less the heads that this one learns jointly.</summary>
    public Vector256<float> Carry(ulong group, Vector256<float> learned, FeatureEncoder encoder)
    {
        var usual = Usual(group, encoder);
        var isUsed = Vector256.GreaterThan(Vector256.Min(usual, learned), Vector256<float>.Zero);
        return Vector256.ConditionalSelect(isUsed, learned, usual);
    }

    /// <summary>
    /// Estimates the priors again, and moves each row to where its evidence and its new prior put it.
    /// </summary>
    public void Update(WeightTable table, ReadOnlySpan<RowHistory> histories, FeatureEncoder encoder)
    {
        var priors = table.Priors.Variances;
        var squares = new Vector256<float>[priors.Length];
        var determined = new Vector256<float>[priors.Length];
        var oldPrecisions = Precisions(priors);
        var beliefs = table.Beliefs;
        for (var row = 0; row < beliefs.Length; row++)
        {
            var group = histories[row].Group;
            squares[group] += beliefs[row].Mean * beliefs[row].Mean;
            determined[group] += Vector256.Max(
                default,
                Vector256<float>.One - (beliefs[row].Variance * oldPrecisions[group])
            );
        }

        var groups = table.Priors.Groups.Keys;
        UpdateUsualRatios(groups, squares, determined, encoder);
        for (var group = 0; group < priors.Length; group++)
        {
            var initial = FirstPriors.Of(groups[group], encoder);
            var pooled = squares[group] + (Usual(groups[group], encoder) * KindPseudoCount);
            var estimate = pooled / (determined[group] + Vector256.Create(KindPseudoCount));
            priors[group] = Vector256.Clamp(estimate, initial * LeastRatio, initial * GreatestRatio);
        }

        var newPrecisions = Precisions(priors);
        for (var row = 0; row < beliefs.Length; row++)
            SwapPrior(ref beliefs[row], oldPrecisions[histories[row].Group], newPrecisions[histories[row].Group]);
    }

    /// <summary>A head that a group does not use has variance 0, for which any finite precision serves.</summary>
    private static Vector256<float>[] Precisions(ReadOnlySpan<Vector256<float>> variances) =>
        Array.ConvertAll(variances.ToArray(), variance =>
            Vector256<float>.One / Vector256.Max(variance, Vector256.Create(1e-20f))
        );

    private static void SwapPrior(ref Belief belief, Vector256<float> oldPrecision, Vector256<float> newPrecision)
    {
        // The precision that came from outcomes, and the new precision in all, both as multiples of the old in all.
        var evidence = Vector256.Max(default, Vector256<float>.One - (belief.Variance * oldPrecision));
        var scale =
            Vector256<float>.One / Vector256.Max(evidence + (belief.Variance * newPrecision), Vector256.Create(1e-3f));
        belief.Mean *= scale;
        belief.Variance *= scale;
    }

    /// <summary>The geometric mean over each kind's groups, in which a group counts by its evidence, up to 1.</summary>
    private void UpdateUsualRatios(
        ReadOnlySpan<ulong> groups,
        Vector256<float>[] squares,
        Vector256<float>[] determined,
        FeatureEncoder encoder
    )
    {
        var logs = new Vector256<float>[Kinds];
        var weights = new Vector256<float>[Kinds];
        var tiny = Vector256.Create(1e-20f);
        for (var group = 0; group < groups.Length; group++)
        {
            var initial = FirstPriors.Of(groups[group], encoder);
            var ratio = squares[group] / Vector256.Max(determined[group] * initial, tiny);
            var evidence = Vector256.Min(Vector256<float>.One, Vector256.Sqrt(determined[group]));
            var weight = Vector256.GreaterThan(squares[group], tiny) & evidence;
            var kind = (int)TermKey.KindOfGroup(groups[group]);
            logs[kind] +=
                weight
                * Vector256.Log(Vector256.Clamp(ratio, Vector256.Create(LeastRatio), Vector256.Create(GreatestRatio)));
            weights[kind] += weight;
        }

        for (var kind = 0; kind < Kinds; kind++)
            usualRatios[kind] = Vector256.Exp(logs[kind] / (weights[kind] + Vector256.Create(InitialGroups)));
    }
}

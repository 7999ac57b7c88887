namespace BidOrleans.Learning.Auto.Training;

/// <summary>
/// What training keeps for a row of weights, and a bid does not need. The rows are stored in a
/// <see cref="RawArray{T}"/>, so these fields cannot change. Keep anything new in an array of its own.
/// </summary>
internal struct RowHistory
{
    /// <summary>The row's place in the <see cref="GroupPriors"/>.</summary>
    public int Group;

    /// <summary>How many outcomes it has had. Old ones fade when room is made.</summary>
    public float Outcomes;

    /// <summary>The same, but fading with time, to tell which rows are frequent now.</summary>
    public float RecentOutcomes;
    public DriftDetector Drift;
}

/// <summary>
/// What one outcome says of each of the <see cref="Heads"/>: the slope and the curvature of its log-likelihood.
/// </summary>
internal struct HeadStep
{
    public PerHead Slope;
    public PerHead Curvature;

    public void Add(int head, double slope, double curvature)
    {
        Slope[head] += (float)slope;
        Curvature[head] += (float)curvature;
    }

    [System.Runtime.CompilerServices.InlineArray(Heads.Count)]
    public struct PerHead
    {
        private float first;
    }
}

/// <summary>
/// Learns a <see cref="WeightTable"/> by assumed density filtering, as in AdPredictor (Graepel et al. 2010): an outcome
/// moves each of its rows in proportion to that row's variance, and then lowers the variance. The variances are all
/// that is kept of the past.
/// </summary>
[ProtoContract]
internal sealed class TableTrainer
{
    /// <summary>When the table would pass this many rows, the least useful go.</summary>
    public const int MaxRows = 320_000;

    /// <summary>The rows that stay when room is made.</summary>
    public const int KeptRows = 270_000;

    /// <summary>
    /// A weight is never taken to be known better than this share of its prior, so that a float can still move.
    /// </summary>
    private const float LeastVarianceShare = 1e-6f;

    private const float Fade = 0.9f;

    [ProtoMember(1)]
    private PriorEstimator estimator = new();
    private RowHistory[] histories = [];
    private WeightTable table = null!;

    public WeightTable Table => table;

    public Span<RowHistory> Histories => histories.AsSpan(0, table.Count);

    [ProtoMember(2)]
    public RawArray<RowHistory> StoredHistories
    {
        get => new(histories, table?.Count ?? histories.Length);
        init => histories = value.Items;
    }

    /// <summary>A trainer for a table whose rows' histories are not known.</summary>
    public static TableTrainer Over(WeightTable table, FeatureEncoder encoder)
    {
        var trainer = new TableTrainer { table = table, histories = new RowHistory[table.Count] };
        for (var row = 0; row < table.Count; row++)
            trainer.histories[row] = new() { Group = trainer.GroupOf(table.Rows.Keys[row], encoder), Outcomes = 1 };
        return trainer;
    }

    public void Attach(WeightTable table)
    {
        var groups = table.Priors.Groups.Count;
        StoredModel.Require(
            histories.Length == table.Count && Array.TrueForAll(histories, history => (uint)history.Group < groups),
            "histories of rows"
        );
        this.table = table;
    }

    /// <summary>An empty table with the priors that this one has learned.</summary>
    public TableTrainer Restart(FeatureEncoder encoder)
    {
        var priors = table.Priors.Copy();
        for (var group = 0; group < priors.Groups.Count; group++)
            priors.Variances[group] = estimator.Carry(priors.Groups.Keys[group], priors.Variances[group], encoder);
        return new() { table = WeightTable.Empty(priors), estimator = estimator };
    }

    /// <summary>Finds each term's row, and adds one where there is none.</summary>
    public void Admit(Span<Term> terms, FeatureEncoder encoder)
    {
        if (table.Count + terms.Length > MaxRows)
            MakeRoom();
        table.LookUp(terms);
        foreach (ref var term in terms)
        {
            if (term.Row < 0)
                term.Row = FindOrAdd(term.Key, encoder);
        }
    }

    public void Learn(ReadOnlySpan<Term> terms, in HeadStep step, in Residual residual)
    {
        var slope = Vector256.Create<float>(step.Slope);
        var curvature = Vector256.Create<float>(step.Curvature);
        var beliefs = table.Beliefs;
        var priors = table.Priors.Variances;
        foreach (ref readonly var term in terms)
        {
            ref var belief = ref beliefs[term.Row];
            ref var history = ref histories[term.Row];
            var gain = belief.Variance * term.Amounts;
            var prior = priors[history.Group];
            belief.Mean += gain * slope;
            belief.Variance = Vector256.MaxNative(
                belief.Variance - (gain * gain * curvature),
                prior * LeastVarianceShare
            );
            history.Outcomes++;
            history.RecentOutcomes++;
            if (history.Drift.Add(residual, term.Curved))
                belief.Variance = Vector256.MinNative(belief.Variance / DriftDetector.Kept, prior);
        }
    }

    /// <summary>An update moves a prior only part of the way to where its evidence points, so there are two.</summary>
    public void UpdatePriors(FeatureEncoder encoder)
    {
        estimator.Update(table, Histories, encoder);
        estimator.Update(table, Histories, encoder);
    }

    public void FadeRecentOutcomes()
    {
        foreach (ref var history in Histories)
            history.RecentOutcomes *= Fade;
    }

    /// <summary>Drops the rows of a numeric field whose scale has changed.</summary>
    public void Forget(uint field) =>
        Drop(key => TermKey.Field(key) == field && TermKey.Kind(key) != TermKind.Category);

    public void Drop(Func<ulong, bool> goes)
    {
        var keys = table.Rows.Keys.ToArray();
        Keep([.. Enumerable.Range(0, table.Count).Where(row => !goes(keys[row]))]);
    }

    private int FindOrAdd(ulong key, FeatureEncoder encoder)
    {
        // An auction may repeat a feature.
        if (table.Rows.Find(key) is >= 0 and var known)
            return known;
        var group = GroupOf(key, encoder);
        var row = table.Add(key, table.Priors.Variances[group]);
        if (row == histories.Length)
            Array.Resize(ref histories, Math.Min(Math.Max(64, 2 * row), MaxRows));
        histories[row] = new() { Group = group };
        return row;
    }

    private int GroupOf(ulong key, FeatureEncoder encoder)
    {
        var priors = table.Priors;
        var name =
            priors.Groups.Count < GroupPriors.MaxGroups - 1 || priors.Groups.Find(TermKey.Group(key)) >= 0
                ? TermKey.Group(key)
                : TermKey.Of(field: 0, TermKind.Category);
        var group = priors.Groups.Find(name);
        return group >= 0 ? group : priors.Add(name, estimator.Usual(name, encoder));
    }

    /// <summary>
    /// A row's use is how often it is likely to come again, times the error that would follow from not knowing it. A
    /// value that has come once is as likely to come again as its field's values have been, so one-off ids push out
    /// nothing.
    /// </summary>
    private void MakeRoom()
    {
        var repeatShares = RepeatShares();
        var uses = new float[table.Count];
        for (var row = 0; row < uses.Length; row++)
        {
            ref var history = ref histories[row];
            var belief = table.Beliefs[row];
            var learned = table.Priors.Variances[history.Group] - belief.Variance;
            var errors = (belief.Mean * belief.Mean) + (learned / 2);
            var error = errors[Heads.Location(PriceAxis.Log)] + errors[Heads.Location(PriceAxis.Markup)];
            var repeats = Math.Max(0, history.Outcomes - 1);
            uses[row] = (repeats + repeatShares[history.Group]) * (error + 1e-4f);
            history.Outcomes = 1 + (repeats * Fade);
        }

        int[] rows = [.. Enumerable.Range(0, table.Count)];
        Array.Sort(uses, rows);
        var kept = rows[^KeptRows..];
        Array.Sort(kept);
        Keep(kept);
    }

    /// <summary>For each group, the share of its outcomes in which the value had been seen before.</summary>
    private float[] RepeatShares()
    {
        var groups = table.Priors.Groups.Count;
        var outcomes = new double[groups];
        var values = new double[groups];
        foreach (ref readonly var history in Histories)
        {
            outcomes[history.Group] += history.Outcomes;
            values[history.Group]++;
        }

        return [.. outcomes.Zip(values, (all, first) => (float)((1 + all - first) / (1 + all)))];
    }

    private void Keep(int[] kept)
    {
        for (var row = 0; row < kept.Length; row++)
            histories[row] = histories[kept[row]];
        table.Keep(kept);
    }
}

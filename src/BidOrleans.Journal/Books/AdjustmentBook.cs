namespace BidOrleans.Journal;

/// <summary>A campaign's latest adjustments, by which a repeat is known.</summary>
[ProtoContract]
internal sealed class AdjustmentBook
{
    public const int MaxKept = 1000;

    /// <summary>Oldest first.</summary>
    [ProtoMember(1)]
    public List<SpendAdjusted> Kept { get; init; } = [];

    /// <summary>
    /// An adjustment that is dated by this Unix millisecond might repeat one that has been forgotten.
    /// </summary>
    [ProtoMember(2)]
    public long ForgottenTo { get; set; }

    public SpendAdjusted? Find(string id) => Kept.Find(adjustment => adjustment.Id == id);

    public double SumSince(long time) => Kept.Where(kept => kept.Time >= time).Sum(kept => kept.Amount);

    public void Add(SpendAdjusted adjustment)
    {
        Kept.Add(adjustment);
        if (Kept.Count <= MaxKept)
            return;

        ForgottenTo = Math.Max(ForgottenTo, Kept[0].Time);
        Kept.RemoveAt(0);
    }
}

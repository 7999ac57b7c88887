namespace BidOrleans.Accounting;

/// <summary>All that a campaign has bought.</summary>
/// <param name="Purchases">Its spend includes the other two amounts.</param>
/// <param name="ImportedSpend">The cost of the wins that were imported.</param>
/// <param name="Adjustments">The sum of operators' corrections.</param>
[ProtoContract]
internal readonly record struct Totals(
    [property: ProtoMember(1)] Purchases Purchases,
    [property: ProtoMember(2)] Money ImportedSpend,
    [property: ProtoMember(3)] Money Adjustments
)
{
    // The codec asks these. Every batch of the log has its totals, and most have neither amount.
    public bool ShouldSerializeImportedSpend() => ImportedSpend != Money.Zero;

    public bool ShouldSerializeAdjustments() => Adjustments != Money.Zero;
}

/// <summary>The view that sums the <see cref="Totals"/>.</summary>
[ProtoContract]
internal sealed class TotalBook(Totals opening) : IView
{
    public TotalBook()
        : this(default) { }

    [ProtoMember(1)]
    public Totals Sum { get; private set; } = opening;

    public void Add(in Posting posting)
    {
        if (!posting.IsSpend)
            return;

        Sum = new(
            Sum.Purchases + posting.Purchases,
            Sum.ImportedSpend + (posting.Account.Holder == Holder.Imports ? posting.Amount : Money.Zero),
            Sum.Adjustments + (posting.Kind == PostingKind.Adjust ? posting.Amount : Money.Zero)
        );
    }
}

namespace BidOrleans.Accounting;

/// <summary>The view that budgets are held to: spend by the time of its bids.</summary>
[ProtoContract]
internal sealed class SpendBook : IView
{
    [ProtoMember(1)]
    public SpendHistory All { get; init; } = new();

    /// <summary>What a holdout has spent beyond its share of both arms' spend. It may be negative.</summary>
    [ProtoMember(2)]
    public SpendHistory HoldoutExcess { get; private set; } = new();

    [ProtoMember(3)]
    private BookTerms Terms { get; set; } = new();

    public void Follow(BookTerms terms)
    {
        if (terms.HoldoutSince != Terms.HoldoutSince)
            HoldoutExcess = new();
        All.FlightStart = HoldoutExcess.FlightStart = terms.FlightStart;
        Terms = terms;
    }

    public void Add(in Posting posting)
    {
        if (!posting.IsSpend)
            return;

        All.Add(posting.Bid.Time, posting.Amount);
        if (Terms.HoldoutShare > 0 && posting.Account.IsLease)
        {
            HoldoutExcess.Add(
                posting.Bid.Time,
                ((posting.Account.IsHeldOut ? 1 : 0) - Terms.HoldoutShare) * posting.Amount
            );
        }
    }
}

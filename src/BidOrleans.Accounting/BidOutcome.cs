namespace BidOrleans.Accounting;

/// <summary>What the buyer owes for one bid.</summary>
internal enum Liability : byte
{
    /// <summary>No notice has come, so the bid's lease still holds its price.</summary>
    Unknown,

    None,

    /// <summary>The bid lost, but the impression may be passed back to it and billed. Its price is reserved.</summary>
    Contingent,

    /// <summary>The bid won, and is charged until its bill can no longer come.</summary>
    Provisional,

    Final,
}

/// <summary>A liability, and its amount.</summary>
internal readonly record struct Debt(Liability Liability, Money Amount = default)
{
    public bool IsCharged => Liability >= Liability.Provisional;

    public bool AwaitsBill => Liability is Liability.Contingent or Liability.Provisional;
}

/// <summary>
/// What one notice means for money. This is the only place where a notice becomes postings: what the bid was last
/// booked as is taken back, and the bid is booked as it now stands.
/// </summary>
/// <param name="Account">The lease that paid for the bid or, with no budget, its arm.</param>
/// <param name="Bid">What views sort it by.</param>
/// <param name="FullPrice">What the lease reserved for it.</param>
/// <param name="Value">What winning is worth.</param>
/// <param name="Before">What was owed until this notice.</param>
/// <param name="After">What is owed now.</param>
internal readonly record struct BidOutcome(
    AccountId Account,
    BidLabel Bid,
    Money FullPrice,
    Money Value,
    Debt Before,
    Debt After
)
{
    public bool IsNewCharge => After.IsCharged && !Before.IsCharged;

    public bool IsFirstOfLease => Before.Liability == Liability.Unknown && Account.IsLease;

    public bool IsAwaitedBill => Before.AwaitsBill && After.Liability == Liability.Final;

    public void PostTo(IView view)
    {
        if (IsFirstOfLease)
            view.Add(new(PostingKind.Release, Account, FullPrice));
        Post(view, Before, sign: -1);
        Post(view, After, sign: 1);
    }

    private void Post(IView view, Debt debt, int sign)
    {
        if (debt.Liability == Liability.Contingent)
        {
            var kind = sign > 0 ? PostingKind.Reserve : PostingKind.Release;
            view.Add(new(kind, new(Holder.Campaign), debt.Amount) { Bid = Bid, AwaitsBill = true });
        }
        else if (debt.IsCharged)
        {
            var surplus = (double)(Value - debt.Amount);
            view.Add(
                new(PostingKind.Charge, Account, sign > 0 ? debt.Amount : -debt.Amount)
                {
                    Bid = Bid,
                    Wins = sign,
                    Value = sign > 0 ? Value : -Value,
                    SquaredSurplus = sign * surplus * surplus,
                    AwaitsBill = debt.AwaitsBill,
                }
            );
        }
    }
}

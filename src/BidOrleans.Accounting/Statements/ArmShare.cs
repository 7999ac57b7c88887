namespace BidOrleans.Accounting;

/// <summary>
/// One arm's part of a campaign's money. The arm's statement is scaled up to the whole, so each arm is paced as if it
/// had the whole budget and all the auctions, along one plan. The default is the whole campaign.
/// </summary>
internal readonly record struct ArmShare(bool IsHeldOut, double HoldoutShare)
{
    public double Share => IsHeldOut ? HoldoutShare : 1 - HoldoutShare;

    public bool Holds(AccountId lease) => HoldoutShare == 0 || lease.IsHeldOut == IsHeldOut;

    /// <summary>
    /// What the campaign would have spent at this arm's pace, given the holdout's spend beyond its share.
    /// </summary>
    public Money SpendOf(Money spend, Money holdoutExcess) =>
        HoldoutShare == 0 ? spend : spend + ((IsHeldOut ? 1 : -1) / Share * holdoutExcess);
}

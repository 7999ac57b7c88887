namespace BidOrleans.Learning.Proof;

/// <summary>
/// The sums of one arm of a holdout. Each auction is weighted by 1 over its chance of being in the arm, so both arms
/// stand for all the auctions, however the share has changed. A loss adds nothing.
/// </summary>
/// <param name="Auctions">How many were in the arm.</param>
/// <param name="Weight">The sum of their weights.</param>
/// <param name="SquaredWeight">The sum of the weights' squares.</param>
/// <param name="Earned">What their wins earned.</param>
/// <param name="Surplus">The weighted sum of the surplus.</param>
/// <param name="SquaredSurplus">The weighted sum of its squares.</param>
/// <param name="SquaredWeightedSurplus">The same, weighted by the squares of the weights.</param>
internal readonly record struct ArmSums(
    long Auctions,
    double Weight,
    double SquaredWeight,
    Earnings Earned,
    double Surplus,
    double SquaredSurplus,
    double SquaredWeightedSurplus
)
{
    /// <summary>The surplus of an auction.</summary>
    public double Mean => Surplus / Weight;
}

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

    public static ArmSums OfAuction(double chance) =>
        default(ArmSums) with
        {
            Auctions = 1,
            Weight = 1 / chance,
            SquaredWeight = 1 / (chance * chance),
        };

    public static ArmSums OfWin(double chance, Earnings earned) =>
        default(ArmSums) with
        {
            Earned = earned,
            Surplus = earned.Surplus / chance,
            SquaredSurplus = earned.Wins * earned.Surplus * earned.Surplus / chance,
            SquaredWeightedSurplus = earned.Wins * earned.Surplus * earned.Surplus / (chance * chance),
        };

    public static ArmSums operator +(ArmSums a, ArmSums b) =>
        new(
            a.Auctions + b.Auctions,
            a.Weight + b.Weight,
            a.SquaredWeight + b.SquaredWeight,
            a.Earned + b.Earned,
            a.Surplus + b.Surplus,
            a.SquaredSurplus + b.SquaredSurplus,
            a.SquaredWeightedSurplus + b.SquaredWeightedSurplus
        );
}

namespace BidOrleans.Learning.Pacing;

/// <summary>All that a pacer is to keep to.</summary>
/// <param name="Budget">It is <see cref="Budget.None"/> if there is only a target.</param>
/// <param name="TargetReturn">The least value that is to be won for each unit of spend.</param>
/// <param name="HoldoutShare">The share of the money that a holdout gets. It is under 1.</param>
internal sealed record PacingTerms(Budget Budget, double? TargetReturn = null, double HoldoutShare = 0)
{
    /// <summary>Here nearly every bid is its value.</summary>
    public const double LeastValueMultiplier = 0.02;

    public const double GreatestTarget = ArmPacer.GreatestMultiplier;

    public bool BuysValue => TargetReturn is not null || Budget is { IsPaced: true, Objective: Budget.Value };

    public bool IsPaced => TargetReturn is not null || Budget.IsPaced;

    public double LeastMultiplier => BuysValue ? LeastValueMultiplier : 1;

    /// <summary>Null if there is neither a budget nor a target.</summary>
    public static PacingTerms? Of(Budget? budget, double? targetReturn, double holdoutShare = 0) =>
        budget is null && targetReturn is null ? null : new(budget ?? Budget.None, targetReturn, holdoutShare);

    public static void CheckTarget(double? targetReturn)
    {
        if (targetReturn is not (null or (> 0 and <= GreatestTarget)))
            throw new InvalidInputException("targetReturn", $"must be above 0 and at most {GreatestTarget:0e0}");
    }

    public ArmShare ShareOf(bool isHeldOut) => new(isHeldOut && HoldoutShare > 0, HoldoutShare);
}

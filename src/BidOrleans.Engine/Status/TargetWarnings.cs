namespace BidOrleans.Engine.Status;

/// <summary>Says when a target return cannot be met.</summary>
internal static class TargetWarnings
{
    private const double NearlyAll = 0.99;
    private const int FewestWins = 20;

    /// <param name="pacer">The campaign's.</param>
    /// <param name="won">What has been won since the target was set.</param>
    /// <param name="waiting">How many bids may yet turn out to have won.</param>
    public static IEnumerable<Warning> Find(Pacer pacer, Purchases won, long waiting)
    {
        if (pacer.Terms?.TargetReturn is not { } target)
            yield break;
        var arm = pacer.Shaded;
        if (won.Wins >= FewestWins && won.Return < NearlyAll * target && arm.IsAtItsLowest)
        {
            yield return new(
                WarningCodes.TargetNotMet,
                $"The return is {won.Return:0.###}, under the target of {target:0.###}, though every bid that can be lowered now meets it. Guaranteed deals and bids in shadow mode are not lowered, and a win may have cost more than its bid."
            );
        }
        else if (arm.IsHeldByTarget && arm.Return.HasRunDry(Math.Max(0, waiting)))
        {
            yield return new(
                WarningCodes.TargetNotMet,
                $"Nothing is being won at prices that return {target:0.###} for each unit of spend. Lower targetReturn, or check that values are in the unit of the prices."
            );
        }
    }
}

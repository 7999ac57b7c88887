using BidOrleans.Learning.Proof;

namespace BidOrleans.Tests.Support;

internal static class DrawnArm
{
    /// <summary>
    /// The sums of an arm whose auctions each had this chance of being in it. The benchmarks use it too.
    /// </summary>
    public static ArmSums Of(double chance, IEnumerable<Earnings> auctions)
    {
        var all = auctions.ToList();
        var earned = all.Aggregate(default(Earnings), (sum, each) => sum + each);
        var squares = all.Sum(each => each.Surplus * each.Surplus);
        var weight = 1 / chance;
        return new(
            all.Count,
            all.Count * weight,
            all.Count * weight * weight,
            earned,
            earned.Surplus * weight,
            squares * weight,
            squares * weight * weight
        );
    }
}

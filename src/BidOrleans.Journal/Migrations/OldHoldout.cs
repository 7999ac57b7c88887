using BidOrleans.Learning.Proof;
using static BidOrleans.Journal.Migrations.OldBytes;

namespace BidOrleans.Journal.Migrations;

/// <summary>An old book of a holdout, which had both its auctions and its wins.</summary>
internal sealed record OldHoldout(HoldoutBook Book, ArmBook Arms)
{
    public static OldHoldout Read(OldBytes old)
    {
        var since = old.Read<long>();
        var arms = ((Arm[])[Arm.Shaded, Arm.Holdout, Arm.Shadow]).ToDictionary(arm => arm, _ => old.Read<OldArm>());
        var (settledThrough, settled) = (old.Read<long>(), ReadCounterfactual(old));
        var epochs = old.ReadArray<long>().ToDictionary(epoch => epoch, _ => ReadCounterfactual(old));
        var auctions = arms.ToDictionary(
            arm => arm.Key,
            arm => new ArmAuctions(arm.Value.Auctions, arm.Value.Weight, arm.Value.SquaredWeight)
        );
        return new(
            Into<HoldoutBook>((since, auctions, settledThrough, settled, epochs)),
            Into<ArmBook>((since, arms.ToDictionary(arm => arm.Key, arm => WinsOf(arm.Value))))
        );
    }

    private static ArmWins WinsOf(OldArm arm)
    {
        var spend = Money.Of(arm.Earned.Spend);
        var purchases = new Purchases((long)Math.Round(arm.Earned.Wins), spend, spend + Money.Of(arm.Earned.Surplus));
        return new(purchases, arm.Surplus, arm.SquaredSurplus, arm.SquaredWeightedSurplus);
    }

    private static Counterfactual ReadCounterfactual(OldBytes old) =>
        Into<Counterfactual>((old.Read<OldSums>(), old.ReadArray<OldEntry>()));

    private readonly record struct OldEarnings(double Wins, double Spend, double Surplus);

    private readonly record struct OldArm(
        long Auctions,
        double Weight,
        double SquaredWeight,
        OldEarnings Earned,
        double Surplus,
        double SquaredSurplus,
        double SquaredWeightedSurplus
    );

    private readonly record struct OldSums(double Auctions, OldEarnings Logged, OldEarnings Sure, OldEarnings Shared);

    private readonly record struct OldKey(short Sorting, short Stratum, short Bin);

    private readonly record struct OldCell(
        double Weight,
        double SquaredWeight,
        double WonWeight,
        double SureWeight,
        OldEarnings Undecided,
        double UndecidedLoggedSpend
    );

    private readonly record struct OldEntry(OldKey Key, OldCell Cell);
}

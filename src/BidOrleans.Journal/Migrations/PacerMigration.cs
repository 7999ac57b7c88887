using BidOrleans.Learning.Pacing;

namespace BidOrleans.Journal.Migrations;

/// <summary>Gives tags to a stored pacer and to a market's traffic curve.</summary>
internal static class PacerMigration
{
    /// <summary>Format 5 began with this. Format 2 began with a count of auctions, which is never negative.</summary>
    private const double MarkOfFive = -5;

    public static byte[] Upgrade(byte[] pacer) =>
        new OldBytes(pacer).Read<double>() == MarkOfFive ? OfFive(new(pacer)) : OfTwo(new(pacer));

    public static byte[] UpgradeCurve(byte[] curve) => Codec.Encode(ReadCurve(new(curve)));

    private static byte[] OfFive(OldBytes old)
    {
        old.Read<double>();
        var state = (
            ReadArm(old),
            ReadArm(old),
            old.Read<OldPlan>(),
            old.Read<OldPlan>(),
            old.Read<double>(),
            old.Read<OldValueLevel>()
        );
        return Codec.Encode((state, ReadCurve(old)));
    }

    /// <summary>Format 2 had one arm, and one day's traffic for every day of the week.</summary>
    private static byte[] OfTwo(OldBytes old)
    {
        const int Days = 7;
        var (cost, total, day) = (old.Read<OldCost>(), old.Read<OldPlan>(), old.Read<OldPlan>());
        var (yesterdaysLimit, multiplier) = (old.Read<double>(), old.Read<double>());

        // It weighed a cost by the same power under a multiplier of 1 as above it.
        var rescaled = cost.CostAtOne * CostForecast.Weight(multiplier) / Math.Pow(multiplier, CostForecast.Elasticity);
        var heldOut = new OldArm(
            default,
            new([], 0, 0, 0, 0, 0, 0),
            default,
            default,
            default,
            1,
            LongShots.Bands,
            0,
            false,
            false
        );
        var shaded = heldOut with { Cost = cost with { CostAtOne = rescaled }, Multiplier = multiplier };

        double[] week = [.. Enumerable.Repeat(old.ReadArray<double>(), Days).SelectMany(rates => rates)];
        double[] costs = [.. Enumerable.Repeat(double.NaN, TrafficCurve.SlotsPerDay)];
        var curve = new OldCurve(new(week, default), new(costs, default), new(0, 0, SeenAt: old.Read<long>(), 0));
        return Codec.Encode(((shaded, heldOut, total, day, yesterdaysLimit), curve));
    }

    private static OldArm ReadArm(OldBytes old)
    {
        const int Bands = 24;
        const int Padding = 6;
        var cost = old.Read<OldCost>();
        double[] prices = [.. Enumerable.Range(0, Bands).Select(_ => old.Read<double>())];
        double Next() => old.Read<double>();
        var shots = new OldLongShots(prices, Next(), Next(), Next(), Next(), old.Read<long>(), old.Read<long>());
        var arm = new OldArm(
            cost,
            shots,
            old.Read<OldReturn>(),
            new(Next()),
            new(Next()),
            Next(),
            Next(),
            Next(),
            old.Read<bool>(),
            old.Read<bool>()
        );
        old.Take(Padding);
        return arm;
    }

    private static OldCurve ReadCurve(OldBytes old) =>
        new(
            new(old.ReadArray<double>(), old.Read<OldTallies>()),
            new(old.ReadArray<double>(), old.Read<OldTallies>()),
            old.Read<OldRecent>()
        );

    private sealed record OldArm(
        OldCost Cost,
        OldLongShots LongShots,
        OldReturn Return,
        OldSum ShortOfForecast,
        OldSum OverForecast,
        double Multiplier,
        double Bands,
        double NewAuctions,
        bool IsHeldByTarget,
        bool IsAtItsLowest
    );

    private sealed record OldLongShots(
        double[] Prices,
        double PriceTimesWait,
        double Freed,
        double Time,
        double LastFreed,
        long FirstAt,
        long LastAt
    );

    private sealed record OldTable(double[] Cells, OldTallies Tallies);

    private sealed record OldCurve(OldTable Auctions, OldTable Costs, OldRecent Recent);

    private readonly record struct OldCost(
        double Auctions,
        double CostAtOne,
        double UnpacedCost,
        double Spent,
        double SquaredSteps,
        double ExpectedOfSettled,
        double LastSpend,
        double LastInFlight,
        double Seen,
        double Correction
    );

    private readonly record struct OldReturn(
        double WrittenOff,
        double Seen,
        double Wins,
        double SeenAtLastWin,
        double Value,
        double Cost,
        double CostTimesMultiplier,
        double SquaredSteps
    );

    private readonly record struct OldSum(double Evidence);

    private readonly record struct OldPlan(double Limit, OldPeriod Period, double Planned, long At);

    private readonly record struct OldValueLevel(
        double Known,
        double Mean,
        double Strays,
        double OctavesOfStrays,
        double Leap,
        double MeanBeforeLeap
    );

    private readonly record struct OldTallies(
        double Amount,
        double Expected,
        double SlotAmount,
        double SlotExposure,
        uint Slot
    );

    private readonly record struct OldRecent(double Auctions, double UsualGap, long SeenAt, double Time);
}

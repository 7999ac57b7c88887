namespace BidOrleans.Learning.Pacing;

/// <summary>What one limit will have spent by the end of its plan, if the pace stays as it is.</summary>
internal sealed class SpendOutlook(Pacer pacer, SpendPlan plan, BudgetLine line)
{
    private const int FewestAuctions = 500;
    private const int Steps = 200;

    private readonly double holdoutShare = pacer.Terms!.HoldoutShare;
    private readonly double committed = line.Spent + pacer.Shaded.Cost.StillToPay(line);

    /// <summary>With money for every bid, or null if it is too soon to say.</summary>
    public double? Wanted =>
        pacer.Shaded.Cost.Seen < FewestAuctions
            ? null
            : committed
                + double.Lerp(pacer.ToCome(pacer.Shaded, plan), pacer.ToCome(pacer.HeldOut, plan), holdoutShare);

    /// <summary>
    /// How far that may be out by chance alone. It rests on the wins that the plan has had time for, and this is three
    /// of their deviations. Before any win, nothing is ruled out until a quarter of the plan has passed.
    /// </summary>
    public double Margin
    {
        get
        {
            var lump = pacer.Shaded.Cost.Lump;
            if (lump == 0)
                return plan.Planned < plan.Limit / 4 ? plan.Limit : 0;
            return 3 * plan.Limit * Math.Sqrt(lump / plan.Planned);
        }
    }

    /// <summary>
    /// When each silent bid holds its whole price, so that less can be bid as the money runs down. Bids are taken to be
    /// at least enough to spend it all, since the pacer sees to that.
    /// </summary>
    public double UnderHardCap()
    {
        var shots = pacer.Shaded.LongShots;
        var step = Math.Max(1, plan.Rest.Length / Steps);
        var offset = pacer.OffsetAt(plan.At);
        double UsualIn(int i) => pacer.Traffic.Usual(new(plan.At + (i * step), plan.At + ((i + 1) * step)), offset);
        double[] busyness = [.. Enumerable.Range(0, Steps).Select(i => UsualIn(i) / UsualIn(0))];

        var withRoomForAll = step * busyness.Sum() * shots.SpendRate(unspent: double.PositiveInfinity, busyness: 1);
        if (withRoomForAll == 0)
            return committed;
        var scale = Math.Max(pacer.Shaded.Cost.Correction, plan.Aim(line, pacer.Shaded.Cost) / withRoomForAll);
        var spent = committed;
        foreach (var each in busyness)
        {
            spent = Math.Min(
                plan.Limit,
                spent + (step * scale * shots.SpendRate(Math.Max(0, plan.Limit - spent), each))
            );
        }

        return spent;
    }
}

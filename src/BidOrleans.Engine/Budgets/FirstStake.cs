namespace BidOrleans.Engine.Budgets;

/// <summary>
/// Limits the money that is staked on a channel before any of its wins has been heard. Its address may be wrong, and
/// then all of that money stays reserved.
/// </summary>
internal static class FirstStake
{
    // So many bids are made whatever they hold: while the warm-up climbs, and then, since few of them may win.
    private const int ClimbingBids = 100;
    private const int FirstBids = 1000;

    /// <summary>Beyond those, each rung of the climb may stake this share of the limit.</summary>
    private const double ShareOfRung = 0.025;

    /// <summary>A campaign that has no other channel to spend on may stake what its plan has come to besides.</summary>
    public static Room RoomFor(LeaseRequest request, Accounts accounts, Pacer pacer, long now)
    {
        var notices = accounts.Notices.At(now);
        if (request.Channel is not { } channel || notices.Find(channel) is not { IsProven: false } silent)
            return Room.OfArm(double.PositiveInfinity);
        if (silent.Total.Silent < (silent.Rung < ChannelReading.TopRung ? ClimbingBids : FirstBids))
            return Room.OfArm(double.PositiveInfinity);

        var budget = pacer.Terms!.Budget;
        var (limit, plan, since) = budget.Daily is { } daily
            ? (daily, pacer.DailyPlan, pacer.DaysOf(budget).DayOf(now).Start)
            : (budget.Total ?? 0, pacer.TotalPlan, budget.Flight.Start);
        var staked = Money.Zero;
        foreach (ref readonly var lease in accounts.Leases.All)
        {
            var isHeld = lease.Channel == channel && lease.Bidding.End > since && lease.EndUnder(notices.Waits) > now;
            staked += isHeld ? lease.Balance.Reserved : Money.Zero;
        }

        var isAlone = !Array.Exists(notices.Channels, other => other.IsProven);
        return Room.OfArm(((silent.Rung + 1) * ShareOfRung * limit) + (isAlone ? plan.Planned : 0) - (double)staked);
    }
}

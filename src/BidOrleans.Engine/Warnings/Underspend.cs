namespace BidOrleans.Engine.Warnings;

/// <summary>Finds whether a budget will be left unspent, and the cause.</summary>
internal sealed class Underspend(CampaignState state, Pacer pacer, Statement money, long now)
{
    /// <summary>A budget of which less than this share will be spent is worth a warning.</summary>
    private const double NearlyAll = 0.95;

    private readonly Budget budget = state.Settings.Budget!;

    // A total that is paced spreads the money over its days, so it is no fault if a day's limit is not reached.
    private readonly SpendPlan plan = pacer.TotalPlan.Exists ? pacer.TotalPlan : pacer.DailyPlan;
    private readonly BudgetLine line = pacer.TotalPlan.Exists ? money.Total : money.Today;

    /// <summary>Null if nearly all of it will be spent, or it is too soon to say.</summary>
    public string? Explain()
    {
        var which = pacer.DailyPlan.Exists && !pacer.TotalPlan.Exists ? "Today's" : "The total";
        if (!pacer.TotalPlan.Exists && IsAllReserved(money.Total))
            return $"The budget cannot be spent, because what is left of it is reserved for bids that have had no notice. {ReservationAdvice()}";
        if (!plan.Exists || now < plan.Period.Start || line.Spent >= NearlyAll * plan.Limit)
            return null;
        if (now >= plan.Period.End && line.Spent + line.Reserved >= NearlyAll * plan.Limit)
            return null;
        if (now >= plan.Period.End)
            return $"{which} budget ended with {1 - (line.Spent / plan.Limit):0%} of it unspent. To spend the rest, move its end.";

        // A daily budget is rightly left unspent once the total has run out.
        if (money.Total.Spent >= NearlyAll * budget.Total)
            return null;
        return (Idleness() ?? DailyLimit() ?? Reservations() ?? Bids()) is { } cause
            ? $"{which} budget will not be spent, because {cause}"
            : null;
    }

    private static bool IsAllReserved(in BudgetLine held) =>
        held.Balance.Reserved > 0.25 * held.Balance.Granted && (double)held.Balance.Free < 0.02 * held.Reserved;

    private string? Idleness()
    {
        if (plan.Planned - line.Spent - line.Likely <= (1 - NearlyAll) * plan.Limit)
            return null;
        if (state.Paused)
            return "the campaign is paused.";
        return now - pacer.Traffic.SeenAt > pacer.Horizon / 20
            ? "no auctions are coming. Check that the bidder still asks for this campaign."
            : null;
    }

    private string? DailyLimit()
    {
        var daysLeft = Math.Ceiling((double)(plan.Period.End - money.Day.Start) / money.Day.Length);
        return line.Spent - money.Today.Spent + (daysLeft * budget.Daily) < NearlyAll * plan.Limit
            ? "the daily budget does not allow it by the end. Raise the daily amount, or move the end."
            : null;
    }

    /// <summary>
    /// Reserved money comes free again after each wait, so a plan with time for many of those may still be kept.
    /// </summary>
    private string? Reservations()
    {
        const string Cause = "too much of it is reserved for bids that have had no notice.";
        var isStopped = IsAllReserved(money.Total) || IsAllReserved(money.Today);
        if (budget.Reserve == Budget.Price && pacer.Shaded.LongShots.IsSeasoned)
        {
            var outlook = new SpendOutlook(pacer, plan, line);
            var capped = outlook.UnderHardCap();
            var isShort = capped < NearlyAll * Math.Min(plan.Limit, outlook.Wanted ?? 0);
            return isShort && pacer.Shaded.Bands < LongShots.Bands
                ? $"{Cause} About {capped / plan.Limit:0%} of it will be spent. {ReservationAdvice()}"
                : null;
        }

        var waitsLeft = (double)plan.Rest.Length / pacer.Shaded.LongShots.Wait;
        return isStopped && waitsLeft * line.InFlight < line.Reserved ? $"{Cause} {ReservationAdvice()}" : null;
    }

    private string ReservationAdvice() =>
        budget.Reserve == Budget.Expected
            ? "Losses that are reported would free the money at once."
            : "Losses that are reported would free the money at once. So would budget.reserve 'expected', at a small risk of passing the budget.";

    private string? Bids()
    {
        var outlook = new SpendOutlook(pacer, plan, line);
        if (outlook.Wanted is not { } wanted || wanted + outlook.Margin >= NearlyAll * plan.Limit)
            return null;
        var rate = $"At this rate {wanted / plan.Limit:0%} of it will be.";
        var terms = pacer.Terms!;
        if (pacer.Shaded.IsHeldByTarget)
            return $"no more can be bought at the target return. {rate} To spend more, lower targetReturn.";
        if (pacer.Shaded.Multiplier <= terms.LeastMultiplier)
        {
            return terms.BuysValue
                ? $"even bids of the full value do not win enough. {rate} Send more auctions, or raise their values or maxBid."
                : $"no more is worth buying. {rate} To spend it all, set the objective to 'value', or send more auctions.";
        }

        if (
            terms.HoldoutShare > 0
            && (pacer.HeldOut.Multiplier <= terms.LeastMultiplier || pacer.HeldOut.IsHeldByTarget)
        )
        {
            return $"your own bids in the holdout do not win enough to spend its share. {rate} Lower holdout.share.";
        }

        return plan.IsOutOfReach(line) ? $"it is too far behind its plan to catch up without a burst. {rate}" : null;
    }
}

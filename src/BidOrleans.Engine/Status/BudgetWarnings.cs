namespace BidOrleans.Engine.Status;

/// <summary>Says when a budget has been passed or will not be spent, and why.</summary>
internal sealed class BudgetWarnings(CampaignState state, Budget budget, Pacer pacer, Accounts accounts, long now)
{
    /// <summary>A budget of which less than this share will be spent is worth a warning.</summary>
    private const double NearlyAll = 0.95;

    public static Warning UnknownZone(Budget budget) =>
        new(
            WarningCodes.UnknownTimeZone,
            $"The campaign makes no bids, because its silo has no data for the time zone {budget.TimeZone}. Install tzdata on every silo, or set budget.timeZone to UTC."
        );

    public IEnumerable<Warning> Find(BudgetStatus status)
    {
        if (status.Overspend > 0)
        {
            yield return new(
                WarningCodes.BudgetOverspent,
                $"Spend is {Amounts.Plain(status.Overspend)} over the budget. Either the budget was set under what was already spent or bid, or wins came after their time for a notice, or at a higher price than ours. If notices are slow, raise lossAfterSeconds."
            );
        }

        if (budget is { IsPaced: false, Objective: Budget.Value })
        {
            yield return new(
                WarningCodes.BudgetNotPaced,
                "A total with no end is only a cap, so the objective 'value' has no effect. Give the budget an end or a daily amount."
            );
        }

        // A total that is paced spreads the money over its days, so it is no fault if a day's limit is not reached.
        var shortfall = pacer.TotalPlan.Exists
            ? Shortfall("The total", pacer.TotalPlan, accounts.Total)
            : Shortfall("Today's", pacer.DailyPlan, accounts.Today);
        if ((Held() ?? shortfall) is { } message)
            yield return new(WarningCodes.BudgetUnderspend, message);
    }

    /// <summary>Reserved money comes free again after each wait, so a plan with time for many of those may still be kept.</summary>
    private static bool IsHeld(in Account account, double? limit, in SpendPlan plan, double waitSeconds)
    {
        var isAllReserved = account.Reserved > 0.25 * limit && account.FreeUnder(limit) < 0.02 * account.Reserved;
        var waitsLeft = plan.Exists ? plan.Rest.Length / (1000 * waitSeconds) : 0;
        return isAllReserved && waitsLeft * account.InFlight < account.Reserved;
    }

    private string? Held()
    {
        var wait = state.Settings.LossAfterSeconds ?? state.Settings.FeedbackWindowSeconds;
        if (
            !IsHeld(accounts.Total, budget.Total, pacer.TotalPlan, wait)
            && !IsHeld(accounts.Today, budget.Daily, pacer.DailyPlan, wait)
        )
        {
            return null;
        }

        return $"The budget cannot be spent, because what is left of it is reserved for bids that have had no notice. Each holds its full price for {wait:N0} s. Report losses, or set lossAfterSeconds to just over your slowest notice.";
    }

    private string? Shortfall(string which, in SpendPlan plan, in Account account)
    {
        if (!plan.Exists || now < plan.Period.Start || account.Spent >= NearlyAll * plan.Limit)
            return null;
        if (now >= plan.Period.End && account.Spent + account.Reserved >= NearlyAll * plan.Limit)
            return null;
        if (now >= plan.Period.End)
            return $"{which} budget ended with {1 - (account.Spent / plan.Limit):0%} of it unspent. To spend the rest, move its end.";

        // A daily budget is rightly left unspent once the total has run out.
        if (accounts.Total.Spent >= NearlyAll * budget.Total)
            return null;
        return Cause(plan, account) is { } cause ? $"{which} budget will not be spent, because {cause}" : null;
    }

    private string? Cause(in SpendPlan plan, in Account account)
    {
        var isBehind = plan.Planned - account.Spent - account.InFlight > (1 - NearlyAll) * plan.Limit;
        if (isBehind && state.Paused)
            return "the campaign is paused.";
        if (isBehind && now - pacer.LastTraffic > pacer.Horizon / 20)
            return "no auctions are coming. Check that the bidder still asks for this campaign.";

        var daysLeft = Math.Ceiling((double)(plan.Period.End - accounts.Day.Start) / accounts.Day.Length);
        if (account.Spent - accounts.Today.Spent + (daysLeft * budget.Daily) < NearlyAll * plan.Limit)
            return "the daily budget does not allow it by the end. Raise the daily amount, or move the end.";
        if (
            pacer.Projection(plan, account) is not { } projection
            || projection + pacer.MarginOf(plan) >= NearlyAll * plan.Limit
        )
        {
            return null;
        }

        var outlook = $"At this rate {projection / plan.Limit:0%} of it will be.";
        if (!pacer.IsFlatOut)
        {
            return plan.IsOutOfReach(account)
                ? $"it is too far behind its plan to catch up without a burst. {outlook}"
                : null;
        }

        return budget.Objective == Budget.Surplus
            ? $"no more is worth buying. {outlook} To spend it all, set the objective to 'value', or send more auctions."
            : $"even bids of the full value do not win enough. {outlook} Send more auctions, or raise their values or maxBid.";
    }
}

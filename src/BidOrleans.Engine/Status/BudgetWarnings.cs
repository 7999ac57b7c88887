namespace BidOrleans.Engine.Status;

/// <summary>Says when a budget has been passed or will not be spent, and why.</summary>
internal static class BudgetWarnings
{
    public static Warning UnknownZone(Budget budget) =>
        new(
            WarningCodes.UnknownTimeZone,
            $"The campaign makes no bids, because its silo has no data for the time zone {budget.TimeZone}. Install tzdata on every silo, or set budget.timeZone to UTC."
        );

    public static IEnumerable<Warning> Find(
        CampaignState state,
        Pacer pacer,
        Statement money,
        BudgetStatus status,
        long now
    )
    {
        var budget = state.Settings.Budget!;
        if (status.Overspend > 0)
        {
            var risk =
                budget.Reserve == Budget.Expected
                    ? " With budget.reserve at 'expected', a sudden rise in wins can pass it too."
                    : "";
            yield return new(
                WarningCodes.BudgetOverspent,
                $"Spend is {Amounts.Plain(status.Overspend)} over the budget. Either the budget was set under what was already spent or bid, or wins came after their time for a notice, or at a higher price than ours. If notices are slow, raise lossAfterSeconds.{risk}"
            );
        }

        if (budget is { IsPaced: false, Objective: Budget.Value } && state.Settings.TargetReturn is null)
        {
            yield return new(
                WarningCodes.BudgetNotPaced,
                "A total with no end is only a cap, so the objective 'value' has no effect. Give the budget an end or a daily amount."
            );
        }

        if (new Underspend(state, pacer, money, now).Explain() is { } message)
            yield return new(WarningCodes.BudgetUnderspend, message);
    }
}

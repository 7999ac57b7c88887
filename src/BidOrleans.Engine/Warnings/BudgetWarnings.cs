namespace BidOrleans.Engine.Warnings;

/// <summary>Finds that a budget has been passed or will not be spent, or that a target return cannot be met.</summary>
internal static class BudgetWarnings
{
    public static string? UnknownTimeZone(CampaignFacts facts) =>
        facts.State.Settings.Budget is { } budget && facts.Figures.Pacer is null
            ? $"The campaign makes no bids, because its silo has no data for the time zone {budget.TimeZone}. Install tzdata on every silo, or set budget.timeZone to UTC."
            : null;

    public static string? BudgetOverspent(CampaignFacts facts)
    {
        if (facts.Figures.Budget is not { Overspend: > 0 } status)
            return null;

        var risk =
            facts.State.Settings.Budget!.Reserve == Budget.Expected
                ? " With budget.reserve at 'expected', a sudden rise in wins can pass it too."
                : "";
        return $"Spend is {Amounts.Plain(status.Overspend)} over the budget. Either the budget was set under what was already spent or bid, or wins came far later than they used to, or at a higher price than ours.{risk}";
    }

    public static string? BudgetNotPaced(CampaignFacts facts) =>
        facts.State.Settings is { Budget: { IsPaced: false, Objective: Budget.Value }, TargetReturn: null }
            ? "A total with no end is only a cap, so the objective 'value' has no effect. Give the budget an end or a daily amount."
            : null;

    public static string? BudgetUnderspend(CampaignFacts facts) =>
        facts.Figures is { Budget: not null, Pacer: { } pacer, Money: { } money }
            ? new Underspend(facts.State, pacer, money, facts.Now).Explain()
            : null;

    public static string? TargetNotMet(CampaignFacts facts)
    {
        const double NearlyAll = 0.99;
        const int FewestWins = 20;
        return
            facts.Figures
                is {
                    Pacer: { Terms.TargetReturn: { } target, Shaded.IsAtItsLowest: true },
                    Returns: { Wins: >= FewestWins } won
                }
            && won.Return < NearlyAll * target
            ? $"The return is {won.Return:0.###}, under the target of {target:0.###}, though every bid that can be lowered now meets it. Guaranteed deals and bids in shadow mode are not lowered, and a win may have cost more than its bid."
            : null;
    }

    public static string? TargetTooHigh(CampaignFacts facts) =>
        facts.Figures.Pacer is { Terms.TargetReturn: { } target, Shaded: { IsHeldByTarget: true } arm }
        && arm.Return.HasRunDry(facts.Counts.Pending)
        && TargetNotMet(facts) is null
            ? $"Nothing is being won at prices that return {target:0.###} for each unit of spend. Lower targetReturn, or check that values are in the unit of the prices."
            : null;
}

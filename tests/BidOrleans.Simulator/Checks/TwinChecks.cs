namespace BidOrleans.Simulator.Checks;

/// <summary>Holds a run to its undisturbed twin, and the twin to silence.</summary>
internal sealed class TwinChecks(Simulation run, Simulation twin)
{
    // Both runs learn from a few hundred wins, so they differ this much by chance.
    private const double LeastDelivery = 0.75;
    private const double LeastShareOfSurplus = 0.6;

    private const double NearlyAll = 0.96;
    private const double LeastShareOfTarget = 0.97;
    private const int FewestWins = 20;

    public void Check()
    {
        foreach (var violation in twin.Violations)
            run.Violate(violation.Rule, violation.Kind, $"In the undisturbed twin: {violation.Message}");
        foreach (var account in twin.Accounts.Values)
        {
            CheckQuiet(account);
            CheckReturn(account);
            CheckPurses(account);
        }

        if (run.TroublesEndedAt > 0.65 * run.Scenario.Seconds)
            return;
        foreach (var stream in run.Scenario.Streams)
            CheckProgress(stream);
    }

    /// <summary>
    /// The share that was billed of the total or, with none, of the last day's amount. Money that is still reserved
    /// counts too, since the manual says that a bid whose outcome never comes holds it until its deadline.
    /// </summary>
    private static double? Delivered(Simulation simulation, Account account)
    {
        if (account.Settings.Budget is not { } budget)
            return null;
        var since = budget.Total is null ? simulation.Scenario.Midnight : 0;
        var bill = account.Sales.Where(sale => sale.AskedAt >= since).Sum(sale => sale.Cost);
        return (bill + account.Status?.Budget?.Reserved) / (budget.Total ?? budget.Daily);
    }

    /// <summary>A fallback has no ticket, and is no part of the return.</summary>
    private static double ReturnOf(Account account)
    {
        var sales = account.Sales.FindAll(sale => sale.HasTicket);
        return sales.Sum(sale => sale.Value) / sales.Sum(sale => sale.Cost);
    }

    /// <summary>A target outranks a budget, so one that is barely reached leaves money unspent.</summary>
    private static bool IsHeldByTarget(Account account) =>
        LeastShareOfTarget * ReturnOf(account) < account.Settings.TargetReturn;

    /// <summary>
    /// It is no false alarm to say that a budget of a hundred wins fell a few short, or that the buyer's own bids do
    /// not win, or that an expected reserve let the bill pass the budget.
    /// </summary>
    private void CheckQuiet(Account account)
    {
        var delivered = Delivered(twin, account);
        foreach (var (code, message) in account.Warnings)
        {
            var isTrue = code switch
            {
                WarningCodes.BudgetUnderspend => delivered < NearlyAll || account.WasInShadow || account.Sales is [],
                WarningCodes.BudgetOverspent => account.ReservesExpected && account.WasBilledOver,
                WarningCodes.NoWins => account.WasInShadow,
                WarningCodes.NoOutcomes => account.WasWarnedBeforeAnyWin,
                WarningCodes.TargetNotMet or WarningCodes.TargetTooHigh => account.WasInShadow
                    || account.Status?.Wins < FewestWins
                    || ReturnOf(account) < account.Settings.TargetReturn,
                _ => false,
            };
            if (!isTrue)
                run.Violate(Rule.Quiet, code, $"With no fault, {account.Id} warned {message}");
        }

        if (delivered < LeastDelivery && !account.WasInShadow && !IsHeldByTarget(account))
        {
            run.Violate(
                Rule.Progress,
                "twin-delivery",
                $"With no fault, {account.Id} spent {delivered:0%} of its budget."
            );
        }

        if (account.Status?.Budget?.Reserved is > 0 and var reserved && !account.AwaitsFirstWins)
            run.Violate(Rule.Progress, "reserved", $"With no fault, {account.Id} keeps {reserved:0.######} reserved.");
    }

    private void CheckReturn(Account account)
    {
        var reached = ReturnOf(account);
        if (account.Settings.TargetReturn is not { } target || account.WasInShadow)
            return;

        // A shortfall is made up by later wins, and a campaign that its neighbour outbids has none.
        var laterWins = account.Sales.Count(sale => sale.HasTicket && sale.AskedAt > twin.Scenario.Seconds / 2);
        if (laterWins >= FewestWins && reached < LeastShareOfTarget * target)
        {
            run.Violate(
                Rule.Progress,
                "return",
                $"With no fault, {account.Id} returned {reached:0.000} for a target of {target}."
            );
        }

        if (Math.Abs((account.Status?.Return ?? 0) - reached) > 1e-6)
        {
            run.Violate(
                Rule.Safety,
                "return-shown",
                $"{account.Id} returned {reached:0.000}, and shows {account.Status?.Return:0.000}."
            );
        }
    }

    /// <summary>A holdout never takes the other arm's money, though its last few wins may pass its share.</summary>
    private void CheckPurses(Account account)
    {
        const int WinsOfGrace = 3;
        if (account.WasInShadow || account.Settings is not { Budget.Total: not null, Holdout.Share: < 1 and var share })
            return;
        var costs = account.Sales.Where(sale => sale.Arm == "holdout").Select(sale => sale.Cost).ToList();
        var ofBudget = (costs.Sum() - costs.OrderDescending().Take(WinsOfGrace).Sum()) / account.GreatestTotal;
        if (ofBudget > 1.1 * share)
        {
            run.Violate(
                Rule.Safety,
                "purse",
                $"A holdout of {share:0%} took {ofBudget:0%} of the budget of {account.Id}."
            );
        }
    }

    private void CheckProgress(StreamPlan stream)
    {
        var accounts = Array.ConvertAll(stream.Campaigns, campaign => run.Accounts[campaign.Id]);
        var twins = Array.ConvertAll(stream.Campaigns, campaign => twin.Accounts[campaign.Id]);
        var leader = accounts[0];
        if (leader.WasRecreated)
            return;
        if (Delivered(run, leader) is { } delivered)
        {
            if (delivered < LeastDelivery && !leader.WasInShadow && !IsHeldByTarget(twins[0]))
                run.Violate(Rule.Progress, "delivery", $"{leader.Id} spent {delivered:0%} of its budget.");
            return;
        }

        var share = accounts.Sum(account => account.LastSurplus) / twins.Sum(account => account.LastSurplus);
        if (share < LeastShareOfSurplus)
        {
            run.Violate(
                Rule.Progress,
                "surplus",
                $"In the last quarter, {leader.Id} earned {share:0%} of what its twin did."
            );
        }
    }
}

namespace BidOrleans.Simulator.Checks;

/// <summary>Holds a run to its undisturbed twin, and the twin to silence.</summary>
internal sealed class TwinChecks(Simulation run, Simulation twin)
{
    // Both runs learn from a few hundred wins, so they differ this much by chance.
    private const double LeastDelivery = 0.75;
    private const double LeastShareOfSurplus = 0.6;

    private const double NearlyAll = 0.96;

    public void Check()
    {
        foreach (var violation in twin.Violations)
            run.Violate(violation.Rule, violation.Kind, $"In the undisturbed twin: {violation.Message}");
        foreach (var account in twin.Accounts.Values)
            CheckQuiet(account);
        if (run.TroublesEndedAt > 0.65 * run.Scenario.Seconds)
            return;
        foreach (var stream in run.Scenario.Streams)
            CheckProgress(stream);
    }

    /// <summary>
    /// The share that was billed of the total or, with none, of the last day's amount. Money that is still reserved counts
    /// too, since the manual says that a bid whose outcome never comes holds it until its deadline.
    /// </summary>
    private static double? Delivered(Simulation simulation, Account account)
    {
        if (account.Settings.Budget is not { } budget)
            return null;
        var since = budget.Total is null ? simulation.Scenario.Midnight : 0;
        var bill = account.Sales.Where(sale => sale.AskedAt >= since).Sum(sale => sale.Cost);
        return (bill + account.Status?.Budget?.Reserved) / (budget.Total ?? budget.Daily);
    }

    /// <summary>It is no false alarm to say that a budget of a hundred wins fell a few short, or that the buyer's own bids do not win.</summary>
    private void CheckQuiet(Account account)
    {
        var delivered = Delivered(twin, account);
        foreach (var (code, message) in account.Warnings)
        {
            var isTrue = code switch
            {
                WarningCodes.BudgetUnderspend => delivered < NearlyAll || account.WasInShadow,
                WarningCodes.NoWins => account.WasInShadow,
                _ => false,
            };
            if (!isTrue)
                run.Violate(Rule.Quiet, code, $"With no fault, {account.Id} warned {message}");
        }

        if (delivered < LeastDelivery && !account.WasInShadow)
        {
            run.Violate(
                Rule.Progress,
                "twin-delivery",
                $"With no fault, {account.Id} spent {delivered:0%} of its budget."
            );
        }

        if (account.Status?.Budget?.Reserved is > 0 and var reserved)
            run.Violate(Rule.Progress, "reserved", $"With no fault, {account.Id} keeps {reserved:0.######} reserved.");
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
            if (delivered < LeastDelivery && !leader.WasInShadow)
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

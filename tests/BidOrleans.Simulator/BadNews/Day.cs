namespace BidOrleans.Simulator.BadNews;

/// <summary>What came of one day of the small campaign, by the exchange's books.</summary>
/// <param name="Surplus">What its bids earn on average, by the true values and prices.</param>
/// <param name="Billed">As a share of the budget, or NaN if it has none.</param>
/// <param name="Warnings">The codes of all that it showed.</param>
internal sealed record Day(double Surplus, double Billed, string[] Warnings)
{
    /// <summary>How many lost wins were past their deadline when it first said that wins were missing.</summary>
    public double MissedAtWarning { get; init; }

    /// <summary>The most that the bill was ahead of the plan, less its dearest bid, as a share of the budget.</summary>
    public double RunAhead { get; init; }

    public double WinRate { get; init; }

    public static Day Of(Scenario scenario)
    {
        var watcher = new Watcher();
        using var run = new Simulation(
            scenario with
            {
                Changes = [.. scenario.Changes, new(1, "the status is watched", watcher.WatchAsync)],
            }
        ).Play();
        var account = run.Accounts[SmallCampaign.Id];
        return new(
            account.Surplus,
            account.Bill / account.Settings.Budget?.Total ?? double.NaN,
            [.. account.Warnings.Keys]
        )
        {
            MissedAtWarning = watcher.MissedAtWarning ?? double.PositiveInfinity,
            RunAhead = watcher.RunAhead,
            WinRate = (double)account.Sales.Count / account.Status!.Outcomes,
        };
    }

    /// <summary>Reads the status every ten seconds, and more often while a warning is owed.</summary>
    private sealed class Watcher
    {
        private int salesSeen;
        private double bill;
        private double dearest;

        public double? MissedAtWarning { get; private set; }

        public double RunAhead { get; private set; }

        public async Task WatchAsync(Simulation run)
        {
            var account = run.Accounts[SmallCampaign.Id];
            while (run.Now < run.Scenario.Seconds - 60)
            {
                var isOwed =
                    MissedAtWarning is null && (run.IsSpoiled(Spoil.LostWins) || run.IsSpoiled(Spoil.MostWinsLost));
                await run.Cluster.WaitAsync(isOwed ? 0.5 : 10);
                await run.Operator.LookAsync(account);
                NoteMoney(account);
                var dueBy = run.Now - account.Settings.LossAfterSeconds;
                if (account.Warnings.ContainsKey(WarningCodes.WinsMissing))
                    MissedAtWarning ??= account.Sales.Count(sale => sale.IsUnheard && sale.AskedAt <= dueBy);
            }
        }

        private void NoteMoney(Account account)
        {
            foreach (var sale in account.Sales[salesSeen..])
            {
                bill += sale.Cost;
                dearest = Math.Max(dearest, sale.Cost);
            }

            salesSeen = account.Sales.Count;
            if (account.Status?.Budget is { } budget)
            {
                RunAhead = Math.Max(
                    RunAhead,
                    (bill - dearest - budget.Planned) / account.Settings.Budget!.Total!.Value
                );
            }
        }
    }
}

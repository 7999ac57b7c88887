namespace BidOrleans.Simulator.Checks;

/// <summary>Holds a campaign, once every notice is in, to the exchange's bill.</summary>
internal sealed class BillChecks(Simulation run, Account account)
{
    /// <summary>Sums in another order differ in their last digits.</summary>
    private const double Rounding = 1e-9;

    private static readonly string[] Breakages =
    [
        WarningCodes.FitFailed,
        WarningCodes.DamagedModel,
        WarningCodes.DamagedLog,
    ];

    public void Check()
    {
        if (account.Status is not { } status)
        {
            run.Violate(Rule.Progress, "status", $"{account.Id} has no status at the end.");
            return;
        }

        CheckLedger(status);
        CheckDays(status);
        CheckListing(status);
        CheckHoldout();
        CheckRest(status);
        if (account.Settings.Budget is { } budget)
            CheckBudget(budget);
        foreach (var (code, message) in account.Warnings.Where(warning => Breakages.Contains(warning.Key)))
            run.Violate(Rule.Safety, code, $"Nothing was damaged, yet {account.Id} warned {message}");
    }

    /// <summary>Every win that had a ticket is counted once.</summary>
    private void CheckLedger(CampaignStatus status)
    {
        var counted = account.Sales.FindAll(sale => sale.HasTicket);
        var bill = counted.Where(sale => !sale.IsUnheard || sale.IsAdjustedFor).Sum(sale => sale.Cost);
        var wins = counted.Count(sale => !sale.IsUnheard);

        // A price that is rounded down to no micros at all is not believed, and the bid is charged.
        const double Micro = 1e-6;
        var tolerance = (Rounding * bill) + (Micro * counted.Count(sale => sale.Cost == 0));

        // The manual leaves unshown wins charged until the exchange has been seen to bill, which takes a few wins.
        const int FewestBills = 5;
        var standing = wins < FewestBills ? account.Unshown : [];
        var isCountRight = status.Wins >= wins && status.Wins <= wins + standing.Count;
        var isSpendRight = status.Spend >= bill - tolerance && status.Spend <= bill + standing.Sum() + tolerance;
        if (!isCountRight || !isSpendRight)
        {
            run.Violate(
                Rule.Safety,
                "ledger",
                $"{account.Id} was billed {bill:0.######} for {wins} wins that were reported, and shows {status.Spend:0.######} for {status.Wins}."
            );
        }
    }

    private void CheckDays(CampaignStatus status)
    {
        var spend = account.Days.Sum(day => day.Spend);
        var wins = account.Days.Sum(day => day.Wins);
        if (wins != status.Wins || Math.Abs(spend - status.Spend) > Rounding * (1 + status.Spend))
        {
            run.Violate(
                Rule.Safety,
                "days",
                $"The days of {account.Id} come to {spend:0.######} for {wins} wins, and it shows {status.Spend:0.######} for {status.Wins}."
            );
        }
    }

    /// <summary>The list's totals are made from rows that silos post, and that a kill can leave behind.</summary>
    private void CheckListing(CampaignStatus status)
    {
        if (account.Listed?.Wins != status.Wins || account.Listed.Spend != status.Spend)
        {
            run.Violate(
                Rule.Safety,
                "list",
                $"The list has {account.Listed} for {account.Id}, which shows {status.Spend:0.######} for {status.Wins} wins."
            );
        }
    }

    private void CheckHoldout()
    {
        const double Deviations = 5.5;
        if (Math.Abs(account.HoldoutExcess) > 1 + (Deviations * Math.Sqrt(account.HoldoutVariance)))
        {
            run.Violate(
                Rule.Safety,
                "holdout",
                $"The holdout of {account.Id} is {account.HoldoutExcess:+0;-0} auctions off its share."
            );
        }
    }

    /// <summary>With no traffic, nothing may be left waiting.</summary>
    private void CheckRest(CampaignStatus status)
    {
        if (status.NextFitAt <= status.Outcomes)
            run.Violate(Rule.Progress, "fit", $"A fit of {account.Id} is due, and nothing makes it.");
        if (status.Pending > 0)
            run.Violate(Rule.Progress, "pending", $"{status.Pending} bids of {account.Id} wait for ever.");
        if (
            status.Budget?.Unconfirmed > 0.1 * status.Spend
            && account.Sales.TrueForAll(sale => !sale.IsUnheard || sale.IsAdjustedFor)
        )
        {
            run.Violate(
                Rule.Progress,
                "unconfirmed",
                $"Every win of {account.Id} is booked, yet {status.Budget.Unconfirmed:0.######} is unconfirmed."
            );
        }

        if (status.Budget?.Reserved > 0 && !account.AwaitsFirstWins)
        {
            run.Violate(
                Rule.Progress,
                "reserved",
                $"{account.Id} keeps {status.Budget.Reserved:0.######} reserved for ever."
            );
        }
    }

    private void CheckBudget(Budget budget)
    {
        if (budget.Total is { } total)
            CheckLimit("budget", account.Sales, total, account.GreatestTotal!.Value);
        if (budget.Daily is not { } daily)
            return;
        var zone = TimeZoneInfo.FindSystemTimeZoneById(budget.TimeZone);
        DateTime DayOf(double time) => TimeZoneInfo.ConvertTime(run.Scenario.Start.AddSeconds(time), zone).Date;

        // A bid that was asked for on one day and answered on the next may count on either.
        var clear = account.Sales.Where(sale => DayOf(sale.AskedAt) == DayOf(sale.AnsweredAt));
        foreach (var day in clear.GroupBy(sale => DayOf(sale.AskedAt)))
            CheckLimit("daily budget", [.. day], daily, daily);
    }

    /// <summary>
    /// The manual excuses late wins, a gateway that was cut off, a lowered budget and the risk of an expected reserve,
    /// if the campaign warns.
    /// </summary>
    private void CheckLimit(string name, List<Sale> sales, double limit, double greatestLimit)
    {
        const double RiskOfExpected = 0.03;
        var bill = sales.Sum(sale => sale.Cost);
        if (bill <= limit * (1 + Rounding))
            return;
        account.WasBilledOver = true;
        var inTime = sales.Where(sale => !sale.IsLate).Sum(sale => sale.Cost);
        var isExcused =
            inTime <= greatestLimit * (1 + (account.ReservesExpected ? RiskOfExpected : Rounding))
            || run.Faults.HasCutOffGateway;
        var what = $"{account.Id} was billed {bill:0.######}, which is {bill / limit:0.0%} of its {name}";
        if (!isExcused)
            run.Violate(Rule.Safety, "overspend", $"{what}.");
        else if (!account.Warnings.ContainsKey(WarningCodes.BudgetOverspent))
            run.Violate(Rule.Safety, "silent-overspend", $"{what}, and did not warn.");
    }
}

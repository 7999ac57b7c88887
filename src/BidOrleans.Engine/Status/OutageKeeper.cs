namespace BidOrleans.Engine.Status;

/// <summary>
/// Keeps the exchanges whose wins are missing in the campaign's state. From there the silos learn to probe them, and a
/// list of campaigns to warn.
/// </summary>
internal sealed class OutageKeeper(Holdings campaign, SteadyClock clock)
{
    private Task saving = Task.CompletedTask;

    /// <summary>As the ledger has them now or, if it is not in memory, as they were stored.</summary>
    public Outage[] Current
    {
        get
        {
            if (campaign.LoadedLedger?.State.Books.Watch.At(clock.Now) is not { } watch)
                return campaign.State.Outages;
            var open = watch.Gaps.Where(gap => gap.IsOpen);
            return [.. open.Select(gap => new Outage(gap.Exchange, gap.FirstBid, watch[gap.Exchange].ProbeShare))];
        }
    }

    public IEnumerable<Warning> Warnings(BudgetStatus? budget)
    {
        const double ShareWorthAWarning = 0.01;
        const string Mend = "Send the lost notices again, or book the exchange's bill with an adjustment that settles.";
        var state = campaign.State;
        if (Current is [_, ..] outages)
        {
            var since = DateTimeOffset.FromUnixTimeMilliseconds(outages.Min(outage => outage.Since));
            var names = outages
                .Select(outage => state.Exchanges.GetValueOrDefault((byte)(outage.Exchange & ExchangeNumber.Greatest)))
                .OfType<string>()
                .ToList();
            var where = names.Count == outages.Length ? $" on {string.Join(" and ", names.Distinct())}" : "";
            var trouble = Array.TrueForAll(outages, outage => outage.IsOfBills)
                ? $"Far fewer wins than usual have been billed{where} since {since:u}. They are not in the spend, and their expected cost counts against any budget. Check that billing notices arrive, and that the ads render."
                : $"Far fewer wins than expected have been heard{where} since {since:u}. Those bids teach nothing, their expected cost counts against any budget, and a few are raised to see whether prices have risen. Check that win notices arrive, and within lossAfterSeconds.";
            yield return new(WarningCodes.WinsMissing, $"{trouble} {Mend}");
        }
        else if (
            budget is { Unconfirmed: > 0 }
            && budget.Unconfirmed >= ShareWorthAWarning * (budget.Spent + budget.Unconfirmed + budget.Remaining)
        )
        {
            yield return new(
                WarningCodes.WinsMissing,
                $"Wins are being heard again, but about {Amounts.Plain(budget.Unconfirmed)} of earlier ones are unconfirmed, and count against the budget. {Mend}"
            );
        }
    }

    public IEnumerable<Warning> BillWarnings()
    {
        const double LeastUsualShare = 0.7;
        var shares = campaign.LoadedLedger?.State.Books.Watch.BilledShares ?? [];
        if (
            shares.Where(billed => billed.IsClearlyUnder(LeastUsualShare)).Min(billed => (double?)billed.Value) is
            { } share
        )
        {
            yield return new(
                WarningCodes.UnbilledWins,
                $"Only about {share:0%} of an exchange's wins are billed, and the others leave the spend. Unless that many ads are never shown, bills are being lost. Compare the spend with the exchange's bill."
            );
        }
    }

    /// <summary>Stores them in the background, if they have changed.</summary>
    public void SaveSoon()
    {
        if (!saving.IsCompleted || campaign.Current is not { } state || state.Outages.SequenceEqual(Current))
            return;
        saving = campaign.ChangeAsync(() => campaign.SaveAsync(campaign.State with { Outages = Current }));
        saving.Forget();
    }
}

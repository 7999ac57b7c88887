namespace BidOrleans.Simulator.Checks;

/// <summary>Holds one answer to the manual. It must be right under some terms that may have been in force.</summary>
internal sealed class BidChecks(Simulation run, Ask ask, StreamPlan stream)
{
    public void Check(Placed? placed, string? reason, string? arm)
    {
        CountArm(arm);
        if (placed is null)
        {
            if (reason is null)
                Violate("reason", "got no bid and no reason");
            return;
        }

        if (AgainstAuction(placed) is { } fault)
            Violate("bounds", $"was bid {placed.Bid}, which {fault}");
        var faults = ask
            .PossibleTerms.Union(ask.Account.PossibleTerms)
            .Select(terms => AgainstTerms(placed, terms))
            .ToList();
        if (!faults.Contains(null))
            Violate("terms", $"was bid {placed.Bid}{(placed.IsFallback ? " as a fallback" : "")}, which {faults[^1]}");
    }

    private string? AgainstAuction(Placed placed)
    {
        if (!(placed.Bid <= ask.Value))
            return $"is above its value of {ask.Value}";
        if (!placed.HasTicket && !placed.IsFallback)
            return "has no ticket, and so is not counted";
        if (placed.Bid < ask.Lot.Floor)
            return $"is under its floor of {ask.Lot.Floor}";

        // A bid that is not first price keeps the buyer's own.
        if (placed.Bid == ask.Value)
            return null;
        var isOffStep = stream.PriceStep > 0 && (decimal)placed.Bid % (decimal)stream.PriceStep != 0;
        return isOffStep ? "is not on the exchange's step" : null;
    }

    private string? AgainstTerms(Placed placed, Terms terms)
    {
        var settings = terms.Settings;
        if (terms.IsPaused)
            return "a paused campaign may not bid";
        if (placed.Bid > settings.MaxBid)
            return $"is above the greatest bid of {settings.MaxBid}";
        if (placed.IsFallback && settings is { FallbackFactor: null, Holdout: null or { Share: < 1 } })
            return "nobody asked for";
        if (settings.Holdout is { Share: 1, Factor: null } && ask.Baseline is null)
            return "is not the buyer's own, since it gave none";
        if (settings.Budget is { } budget && AgainstBudget(placed, budget) is { } fault)
            return fault;
        if (settings.Holdout?.Share != 1 && !ask.Lot.IsFirstPrice)
            return null;

        // Under a paced budget or a target, a holdout's bids are paced as ours are.
        var isPaced = settings.Pacing?.IsPaced == true;
        var isOwnBid = (placed.Arm == "holdout" && !isPaced) || settings.Holdout?.Share == 1;
        if (isOwnBid && ask.Baseline is { } own && !(own > settings.MaxBid) && placed.Bid != own)
            return $"is not the buyer's own bid of {own}";
        return null;
    }

    private string? AgainstBudget(Placed placed, Budget budget)
    {
        if (!placed.HasTicket)
            return "has no ticket, and so cannot count against the budget";
        var start = run.Scenario.Start;
        var isOutside = start.AddSeconds(run.Now) < budget.Start || start.AddSeconds(ask.Lot.Time) >= budget.End;
        return isOutside ? "is outside the flight" : null;
    }

    /// <summary>
    /// Over OpenRTB an auction shows its arm only if it gets a bid, so the share cannot be seen there.
    /// </summary>
    private void CountArm(string? arm)
    {
        var account = ask.Account;
        var showsEveryArm = stream.Pages is null;
        if (arm is null || !showsEveryArm || account.PossibleTerms is not [{ Settings.Holdout.Share: var share }])
            return;
        account.HoldoutExcess += (arm == "holdout" ? 1 : 0) - share;
        account.HoldoutVariance += share * (1 - share);
    }

    private void Violate(string kind, string what) =>
        run.Violate(Rule.Safety, kind, $"At {ask.Lot.Time:0.0} s, an auction of {ask.Account.Id} {what}.");
}

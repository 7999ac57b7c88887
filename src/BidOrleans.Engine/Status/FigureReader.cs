using System.Runtime.InteropServices;

namespace BidOrleans.Engine.Status;

/// <summary>The parts of a status that follow from a ledger's books.</summary>
internal sealed record Figures(BudgetStatus? Budget, HoldoutStatus? Holdout, Warning[] Warnings)
{
    public static Figures None { get; } = new(Budget: null, Holdout: null, Warnings: []);
}

/// <summary>
/// Reads the <see cref="Figures"/>. A campaign that leaves memory stores what they need with its state, so that a list of
/// campaigns does not load their ledgers again.
/// </summary>
internal sealed class FigureReader(Holdings campaign, Banker banker, PacingKeeper pacing, SteadyClock clock)
{
    /// <summary>Whether a log that ends here can go unread.</summary>
    public bool AreStored(long logEnd)
    {
        var state = campaign.State;
        return !HasFigures(state) || (state.Resting?.LogEnd == logEnd && state.Resting.Settings == state.Settings);
    }

    /// <summary>With no ledger, they come from what was stored.</summary>
    public Figures Read(LedgerState? ledger)
    {
        var state = campaign.State;
        var holdout = ledger is null && HasFigures(state) ? state.Resting!.Holdout : HoldoutOf(ledger);
        return ReadBudget(ledger) with { Holdout = holdout };
    }

    /// <summary>Without the holdout's, which take long to work out and give no warning.</summary>
    public Figures ReadBudget(LedgerState? ledger)
    {
        var state = campaign.State;
        var now = clock.Now;
        if (state.Settings.Budget is not { } budget)
            return Figures.None;
        if (LocalDays.FindZone(budget.TimeZone) is null)
            return Figures.None with { Warnings = [BudgetWarnings.UnknownZone(budget)] };
        var accounts = ledger is null
            ? Accounts.Decode(state.Resting!.Accounts).At(now, pacing.Pacer.DaysOf(budget))
            : banker.AccountsOf(budget, ledger, now);
        var status = pacing.StatusOf(budget, now, accounts);
        return new(
            status,
            Holdout: null,
            [.. new BudgetWarnings(state, budget, pacing.Pacer, accounts, now).Find(status)]
        );
    }

    /// <summary>The stored points of spend against plan, and one for now.</summary>
    public BudgetPoint[] BudgetHistory(LedgerState ledger)
    {
        if (ReadBudget(ledger).Budget is not { } status)
            return [];
        var end = DateTimeOffset.FromUnixTimeMilliseconds(
            Math.Min(clock.Now, campaign.State.Settings.Budget!.Flight.End)
        );
        return [.. pacing.Points.Where(point => point.Time < end), new(end, status.Spent, status.Planned)];
    }

    public async Task StoreAsync()
    {
        if (campaign.LoadedLedger?.State is not { } ledger || AreStored(ledger.End))
            return;
        await campaign.ChangeAsync(() =>
        {
            var state = campaign.State;
            var accounts = state.Settings.Budget is { } budget ? banker.AccountsOf(budget, ledger, clock.Now) : default;
            var resting = new RestingFigures(
                ledger.End,
                state.Settings,
                MemoryMarshal.AsBytes([accounts]).ToArray(),
                HoldoutOf(ledger)
            );
            return campaign.SaveAsync(state with { Resting = resting, Pacing = pacing.ToState() });
        });
    }

    private static bool HasFigures(CampaignState state) => state.Settings is not { Budget: null, Holdout: null };

    private HoldoutStatus? HoldoutOf(LedgerState? ledger)
    {
        if (campaign.State.Settings.Holdout is not { } holdout || ledger is null)
            return null;
        var book = ledger.Books.Holdout.Since == campaign.State.HoldoutSince ? ledger.Books.Holdout : new();
        return holdout.IsShadow ? HoldoutReport.OfShadow(book, clock.Now) : HoldoutReport.OfArms(book);
    }
}

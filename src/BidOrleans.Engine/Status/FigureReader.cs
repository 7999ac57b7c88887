namespace BidOrleans.Engine.Status;

/// <summary>The parts of a status that follow from a ledger's books.</summary>
internal sealed record Figures
{
    public BudgetStatus? Budget { get; init; }

    public HoldoutStatus? Holdout { get; init; }

    /// <summary>
    /// A copy of the pacer. It is null with neither a budget nor a target, or if the budget's zone is not known.
    /// </summary>
    public Pacer? Pacer { get; init; }

    public Statement? Money { get; init; }

    /// <summary>What has been won since the target return was set, if there is one.</summary>
    public Purchases? Returns => Pacer?.Terms?.TargetReturn is null ? null : Money?.Returns;
}

/// <summary>
/// Reads the <see cref="Figures"/>. A campaign that leaves memory stores what they need with its state, so that a list
/// of campaigns does not load their ledgers again.
/// </summary>
internal sealed class FigureReader(CampaignStore campaign, Banker banker, PacingKeeper pacing, SteadyClock clock)
{
    /// <summary>Whether a log that ends here can go unread.</summary>
    public bool AreStored(long logEnd)
    {
        var state = campaign.State;
        if (!HasFigures(state))
            return true;
        return state.Resting is { } resting && resting.LogEnd == logEnd && resting.Settings == state.Settings;
    }

    /// <summary>With no ledger, they come from what was stored.</summary>
    public Figures Read(LedgerState? ledger)
    {
        var state = campaign.State;
        var figures = ReadBudget(ledger);
        var holdout = ledger is null && HasFigures(state) ? state.Resting!.Holdout : HoldoutOf(ledger);
        if (holdout is not null && state.Settings.Pacing is { IsPaced: true, HoldoutShare: > 0 })
            holdout = holdout with { Multiplier = (figures.Pacer ?? pacing.Pacer).HeldOut.Multiplier };
        return figures with { Holdout = holdout };
    }

    /// <summary>Without the holdout's, which take long to work out and give no warning.</summary>
    public Figures ReadBudget(LedgerState? ledger)
    {
        var state = campaign.State;
        var now = clock.Now;
        if (state.Settings.Pacing is not { Budget: var budget } terms || LocalDays.FindZone(budget.TimeZone) is null)
            return new();
        var money = ledger is null
            ? Codec
                .Decode<Statement>(state.Resting!.Statement, "The budget's statement")
                .At(now, pacing.Pacer.DaysOf(budget))
            : banker.StatementOf(budget, ledger, now);
        var pacer = pacing.Pacer.At(terms, now, money);

        return new()
        {
            Budget = budget.HasLimit ? pacer.StatusOf(budget, money) : null,
            Pacer = pacer,
            Money = money,
        };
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
            var money = state.Settings.Pacing is { } terms
                ? Codec.Encode(banker.StatementOf(terms.Budget, ledger, clock.Now))
                : null;
            var resting = new RestingFigures(ledger.End, state.Settings, money, HoldoutOf(ledger));
            return campaign.SaveAsync(state with { Resting = resting, Pacing = pacing.ToState() });
        });
    }

    private static bool HasFigures(CampaignState state) => state.Settings is not { Pacing: null, Holdout: null };

    private HoldoutStatus? HoldoutOf(LedgerState? ledger)
    {
        if (campaign.State.Settings.Holdout is not { } holdout || ledger is null)
            return null;
        var books = ledger.Books.Holdout.Since == campaign.State.HoldoutSince ? ledger.Books : new();
        return holdout.IsShadow
            ? HoldoutReport.OfShadow(books, clock.Now)
            : HoldoutReport.OfArms(books.SumsOf(Arm.Shaded), books.SumsOf(Arm.Holdout));
    }
}

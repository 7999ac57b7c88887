namespace BidOrleans.Engine.Status;

/// <summary>Says where the model of a campaign or a market stands, and what is wrong with it.</summary>
internal sealed class ModelReader(Holdings owner, Surroundings silo)
{
    public LastBatchReader LastBatch { get; } = new(owner, silo.Store, silo.Clock);

    /// <summary>A ledger that is not in memory is not loaded, and its last batch stands in.</summary>
    public async Task<LedgerSummary> CountBrieflyAsync()
    {
        if (owner.LoadedLedger is { } ledger)
            return Count(ledger.State);
        try
        {
            return Count(await LastBatch.ReadAsync());
        }
        catch (InvalidDataException)
        {
            return Count(owner.PartialLedger);
        }
    }

    public LedgerSummary Count(LedgerState ledger) => ledger.Summarize(owner.State.Fitted, silo.Clock.Now);

    public LedgerSummary Count(LastBatch last) =>
        last.Headers is { } headers
            ? LedgerSummary.Of(headers, owner.State.Fitted, silo.Clock.Now)
            : LedgerSummary.Empty;

    /// <summary>For one member of a market, or with 0 for a campaign's own model.</summary>
    public ModelStatus Describe(in LedgerSummary counts, uint member)
    {
        var state = owner.State;
        return new()
        {
            Serving = state.Model,
            Description = state.Model?.Description ?? owner.Policy.Warmup.Description,
            LastFit = state.LastFit,
            FailedFits = state.FailedFits,
            UntilFit = FitPlanner.Of(owner, silo).DueAt - counts.Settled,
            Features = state.Features,
            Warnings = [.. WarningsOf(state, counts.Counters, member)],
        };
    }

    private static IEnumerable<Warning> WarningsOf(CampaignState state, Counters totals, uint member)
    {
        if (state is { LastFitFailed: true, LastFit: { } failure })
            yield return new(WarningCodes.FitFailed, failure);
        if (state.DamagedModel is not null && state.DamagedModel == state.Model?.File)
        {
            yield return new(
                WarningCodes.DamagedModel,
                $"The file of model {state.Model.Version} is missing or damaged. A silo that does not hold it bids as in the warm-up, until a fit replaces it."
            );
        }

        foreach (var warning in state.FitWarnings)
            yield return new(WarningCodes.BadPrices, warning);
        foreach (var fallback in state.Fallbacks.Where(fallback => fallback.Member == member))
            yield return new(WarningCodes.BehindFixedFactor, fallback.Message);

        // The default policy judges prices itself, names the cause, and knows when they have mended.
        if (state.Settings.Policy != Policies.Default && totals.DroppedPrices > 10 + (totals.Outcomes / 50))
        {
            yield return new(
                WarningCodes.BadPrices,
                $"{totals.DroppedPrices:N0} reported prices contradicted their outcome. Check their currency and unit."
            );
        }
    }
}

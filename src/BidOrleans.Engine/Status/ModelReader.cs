namespace BidOrleans.Engine.Status;

/// <summary>Says where the model of a campaign or a market stands, and what is wrong with it.</summary>
internal sealed class ModelReader(CampaignStore owner, Surroundings silo)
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
            FitFailure = state.LastFitFailed ? state.LastFit : null,
            IsDamaged = state.DamagedModel is not null && state.DamagedModel == state.Model?.File,
            PriceFaults = state.FitWarnings,
            Fallback = Array.Find(state.Fallbacks, fallback => fallback.Member == member)?.Message,
        };
    }
}

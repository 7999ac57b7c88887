namespace BidOrleans.Grains.Campaigns;

/// <summary>Says where a campaign stands.</summary>
internal sealed class StatusReader(Campaign campaign, LedgerServices silo, IGrainFactory grains)
{
    /// <summary>With <paramref name="isBrief"/>, a ledger that is not in memory is not loaded, and its last batch stands in.</summary>
    public async Task<CampaignStatus?> ReadAsync(bool isBrief)
    {
        if (await campaign.ReadStateAsync() is null)
            return null;
        var own = await OwnStatusAsync(isBrief);
        if (own.Settings.Market is not { } name)
            return own;
        var versionBase = campaign.State.VersionBase;
        var market = grains.GetGrain<ICampaignGrain>(MarketKey.Of(name));
        return await market.SummarizeAsync() is { } shared ? WithModelOf(shared, own, versionBase) : own;
    }

    /// <summary>Nothing of the other members' counts or money is shown.</summary>
    private static CampaignStatus WithModelOf(CampaignStatus market, CampaignStatus member, long versionBase) =>
        member with
        {
            ModelVersion = versionBase + market.ModelVersion,
            Model = market.Model,
            ModelPublishedAt = market.ModelPublishedAt,
            LastFit = market.LastFit,
            FailedFits = market.FailedFits,
            NextFitAt =
                market.NextFitAt <= market.Outcomes ? Math.Min(member.NextFitAt, member.Outcomes) : member.NextFitAt,
            Warnings = member.Warnings.Union(market.Warnings).ToArray(),
        };

    private async Task<CampaignStatus> OwnStatusAsync(bool isBrief)
    {
        try
        {
            if (isBrief && campaign.LoadedLedger is null)
                return Describe(await ReadLastBatchAsync());
            return Describe(Summarize(await campaign.ReadLedgerAsync()));
        }
        catch (InvalidDataException damage)
        {
            // One damaged log must not hide a whole page of campaigns.
            string[] warnings = [$"{damage.Message} The counts stop there, and outcomes are refused."];
            return Describe(Summarize(campaign.PartialLedger)) with { Warnings = warnings };
        }
    }

    private LedgerSummary Summarize(LedgerState ledger) => ledger.Summarize(campaign.State.Fitted, silo.Clock.Now);

    private async Task<LedgerSummary> ReadLastBatchAsync() =>
        await silo.Store.ReadLastAsync(campaign.Files.Folder) is { } last
            ? LedgerSummary.Of(LogBatch.Decode(last.Batch.Span), campaign.State.Fitted, silo.Clock.Now)
            : LedgerSummary.Empty;

    private CampaignStatus Describe(LedgerSummary counts)
    {
        var state = campaign.State;
        var now = silo.Clock.Now;
        var untilFit = new FitPlanner(state, campaign.Schedule, silo.Settings, now).DueAt - counts.Settled;
        return new()
        {
            Id = campaign.Id,
            Settings = state.Settings,
            Paused = state.Paused,
            ModelVersion = state.Model?.Version ?? 0,
            Model = state.Model?.Description ?? campaign.Policy.Warmup.Description,
            ModelPublishedAt = state.Model?.PublishedAt,
            LastFit = state.LastFit,
            FailedFits = state.FailedFits,
            FittedOutcomes = state.Fitted,
            NextFitAt = counts.Outcomes + untilFit,
            Outcomes = counts.Outcomes,
            Wins = counts.Totals.Wins,
            Spend = counts.Totals.Spend,
            Surplus = counts.Totals.Surplus,
            SilentLosses = counts.SilentLosses,
            Pending = counts.Pending,
            OtherLosses = counts.Totals.OtherLosses,
            DroppedPrices = counts.Totals.DroppedPrices,
            Warnings = CampaignWarnings.Of(state, counts, now).ToArray(),
        };
    }
}

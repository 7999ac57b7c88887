using BidOrleans.Grains.Campaigns;

namespace BidOrleans.Grains.Status;

/// <summary>Says where a campaign stands.</summary>
internal sealed class StatusReader(
    Campaign campaign,
    WiringMonitor wiring,
    FigureReader books,
    LedgerServices silo,
    IGrainFactory grains
)
{
    private readonly LastBatchReader lastBatch = new(campaign, silo.Store, silo.Clock);

    /// <summary>With <paramref name="isBrief"/>, a ledger that is not in memory is not loaded, and its last batch stands in.</summary>
    public async Task<CampaignStatus?> ReadAsync(bool isBrief)
    {
        if (await campaign.ReadStateAsync() is not { } asked)
            return null;
        var market = asked.Settings.Market is { } name
            ? await grains.GetGrain<ICampaignGrain>(MarketKey.Of(name)).SummarizeAsync()
            : null;
        var (counts, figures, damage) = await CountAsync(isBrief);
        var state = campaign.State;
        var status = Describe(state, counts) with { Budget = figures.Budget, Holdout = figures.Holdout };
        if (market is not null)
            status = WithModelOf(market, status, state);

        var ofMarket = market?.WarningCodes.Zip(market.Warnings, (code, message) => new Warning(code, message)) ?? [];
        Warning[] warnings = damage is { } only
            ? [only]
            :
            [
                .. wiring
                    .Warnings(state, counts, market is null ? status.Features : FeaturesOf(market, state))
                    .Union(CampaignWarnings.Of(state, counts, silo.Clock.Now))
                    .Union(figures.Warnings)
                    .Union(CampaignWarnings.ForMember(ofMarket, MarketKey.MemberOf(campaign.Id))),
            ];
        return status with
        {
            Warnings = Array.ConvertAll(warnings, warning => warning.Message),
            WarningCodes = Array.ConvertAll(warnings, warning => warning.Code),
        };
    }

    /// <summary>Nothing of the other members' counts or money is shown, nor any feature that this one has not sent.</summary>
    private static CampaignStatus WithModelOf(CampaignStatus market, CampaignStatus member, CampaignState state)
    {
        var sent = state.FeatureNames.Select(Feature.Hash).ToHashSet();
        var isFitDue = market.NextFitAt <= market.Outcomes;
        return member with
        {
            ModelVersion = market.ModelVersion == 0 ? 0 : state.VersionBase + market.ModelVersion,
            Model = market.Model,
            ModelPublishedAt = market.ModelPublishedAt,
            LastFit = market.LastFit,
            FailedFits = market.FailedFits,
            NextFitAt = isFitDue ? Math.Min(member.NextFitAt, member.Outcomes) : member.NextFitAt,
            Features = Array.FindAll(FeaturesOf(market, state), feature => sent.Contains(feature.Field)),
        };
    }

    /// <summary>A market knows its features by their hashes, so only those that this member has sent get a name.</summary>
    private static LearnedFeature[] FeaturesOf(CampaignStatus market, CampaignState member) =>
        [
            .. market.Features.Select(feature =>
                feature with
                {
                    Name = FeatureMismatch.NameOf(feature.Field, member.FeatureNames),
                }
            ),
        ];

    private static LearnedFeature[] FeaturesOf(CampaignState state) =>
        [
            .. state
                .Features.OrderByDescending(use => use.Importance)
                .Select(use => new LearnedFeature
                {
                    Name = FeatureMismatch.NameOf(use.Field, state.FeatureNames),
                    Kind = FeatureMismatch.KindOf(use.IsNumeric),
                    Share = use.Share,
                    Importance = use.Importance,
                    Field = use.Field,
                }),
        ];

    private async Task<(LedgerSummary Counts, Figures Figures, Warning? Damage)> CountAsync(bool isBrief)
    {
        try
        {
            if (isBrief && campaign.LoadedLedger is null && await ReadLastBatchAsync() is { } last)
                return (last, books.Read(ledger: null), null);
            var ledger = await campaign.ReadLedgerAsync();
            return (Summarize(ledger), books.Read(ledger), null);
        }
        catch (InvalidDataException damage)
        {
            // One damaged log must not hide a whole page of campaigns.
            return (
                Summarize(campaign.PartialLedger),
                Figures.None,
                new(WarningCodes.DamagedLog, $"{damage.Message} The counts stop there, and outcomes are refused.")
            );
        }
    }

    private LedgerSummary Summarize(LedgerState ledger) => ledger.Summarize(campaign.State.Fitted, silo.Clock.Now);

    /// <summary>Null if the status needs more than that.</summary>
    private async Task<LedgerSummary?> ReadLastBatchAsync()
    {
        var last = await lastBatch.ReadAsync();
        if (!books.AreStored(last.LogEnd))
            return null;
        return last.Headers is { } headers
            ? LedgerSummary.Of(headers, campaign.State.Fitted, silo.Clock.Now)
            : LedgerSummary.Empty;
    }

    private CampaignStatus Describe(CampaignState state, LedgerSummary counts)
    {
        var untilFit = new FitPlanner(state, campaign.Schedule, silo.Settings, silo.Clock.Now).DueAt - counts.Settled;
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
            Features = FeaturesOf(state),
        };
    }
}

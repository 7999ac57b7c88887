namespace BidOrleans.Engine.Markets;

/// <summary>
/// Takes a campaign into a market and out of one. A member has no model of its own. The version that it shows never
/// falls, and it leaves with a copy of the market's model. Each method runs within a change of the campaign's state.
/// </summary>
internal sealed class MarketMembership(CampaignStore campaign, IPeers peers)
{
    /// <summary>
    /// The model that a campaign bids with, under the version that it shows. Null during the warm-up.
    /// </summary>
    public async Task<ModelCopy?> ServingModelAsync(CampaignState state)
    {
        if (state.Settings.Market is not { } market)
            return await campaign.FilesOf(state.Incarnation).CopyAsync(state.Model);
        var shared = await peers.Market(market).CopyModelAsync();
        return shared is null
            ? null
            : shared.RenameBuyer(MarketKey.MemberOf(campaign.Id), to: 0) with
            {
                Info = shared.Info with { Version = state.VersionBase + shared.Info.Version },
            };
    }

    /// <summary>Enters the market that the settings name, if any, and returns the state of a member.</summary>
    public async Task<(CampaignState State, bool TookModel)> JoinAsync(CampaignState state, ModelCopy? ownModel)
    {
        if (state.Settings.Market is not { } market)
            return (state, false);
        var offered = ownModel?.RenameBuyer(from: 0, MarketKey.MemberOf(campaign.Id));
        var entry = await peers.Market(market).JoinAsync(campaign.Id, state.Settings, offered);

        // Another model than the one that it was bidding with gets the next version.
        var step = entry.TookModel ? 0 : 1;
        var shown = ownModel is null ? entry.ModelVersion : ownModel.Info.Version + step;
        var member = WithoutModel(state) with { VersionBase = shown - entry.ModelVersion };
        return (member, entry.TookModel);
    }

    /// <summary>Saves settings that name another market, or none.</summary>
    public async Task MoveAsync(CampaignSettings settings)
    {
        var before = campaign.State;
        var model = await ServingModelAsync(before);
        var moved = WithoutModel(before) with { Settings = settings };
        if (settings.Market is null)
        {
            var kept = model is null ? null : await campaign.Files.KeepAsync(model, before.Fitted);
            await campaign.SaveAsync(
                moved with
                {
                    Model = kept is null ? null : kept with { Version = kept.Version + 1 },
                }
            );
            return;
        }

        // A market that has its own model is taught the outcomes that the campaign still holds.
        var (member, tookModel) = await JoinAsync(moved, model);
        await campaign.SaveAsync(
            tookModel ? member : member with { Fitted = MemberSchedule.Instance.RetainFrom(before.Fitted) }
        );
        await campaign.Files.SweepAsync(member);
        peers.Trainer(campaign.Id).WakeAsync().Forget();
    }

    public Task LeaveAsync(string market) =>
        campaign.Current?.Settings.Market == market ? Task.CompletedTask : peers.Market(market).LeaveAsync(campaign.Id);

    private static CampaignState WithoutModel(CampaignState state) =>
        state with
        {
            Model = null,
            Checkpoint = null,
            VersionBase = 0,
            KeptModels = [],
            Agreement = new(),
            FitBytes = 0,
            MarketOutcomes = 0,
            FitWarnings = [],
            Fallbacks = [],
            FreshFor = 0,
            Features = [],
            LastFitFailed = false,
        };
}

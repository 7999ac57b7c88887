namespace BidOrleans.Grains.Campaigns;

/// <summary>Creates a campaign, changes its settings and deletes it.</summary>
internal sealed class CampaignLifecycle(Campaign campaign, MarketMembership membership, SteadyClock clock)
{
    /// <summary>Returns whether it created the campaign.</summary>
    public Task<bool> PutAsync(CampaignSettings settings, bool keepsNewer) =>
        ChangeSettingsAsync(async () =>
        {
            if (campaign.Current is { } state)
            {
                await ApplyAsync(keepsNewer ? settings.KeepingNewerOf(state.Settings) : settings);
                return false;
            }

            var first = new CampaignState
            {
                Incarnation = Random.Shared.NextInt64(1, long.MaxValue),
                Settings = settings,
                FittedAt = clock.UtcNow,
            };
            await campaign.CreateAsync((await membership.JoinAsync(first, ownModel: null)).State);
            return true;
        });

    /// <summary>A call that is repeated finds its own change already made.</summary>
    public Task<bool> SwapAsync(CampaignSettings expected, CampaignSettings settings) =>
        ChangeSettingsAsync(async () =>
        {
            if (campaign.State.Settings == expected)
                await ApplyAsync(settings);
            return campaign.State.Settings == settings;
        });

    public Task PauseAsync(bool paused) =>
        campaign.ChangeAsync(() =>
            campaign.State.Paused == paused
                ? Task.CompletedTask
                : campaign.SaveAsync(campaign.State with { Paused = paused })
        );

    /// <summary>Once the list is full it stays as it is, so that ever-changing names cannot keep the state being written.</summary>
    public Task NameFeaturesAsync(HashSet<string> names) =>
        campaign.ChangeAsync(() =>
        {
            const int LongestName = 128;
            var known = campaign.State.FeatureNames;
            string[] all =
            [
                .. known.Union(names.Where(name => name.Length <= LongestName)).Take(TrafficTally.MaxNames),
            ];
            return all.Length == known.Length
                ? Task.CompletedTask
                : campaign.SaveAsync(campaign.State with { FeatureNames = all });
        });

    public Task DeleteAsync() =>
        ChangeSettingsAsync(async () =>
            await campaign.DeleteAsync() ? true : throw BidOrleansException.UnknownCampaign(campaign.Id)
        );

    /// <summary>A market is left last, once the silos have stopped serving its model for this campaign.</summary>
    private async Task<bool> ChangeSettingsAsync(Func<Task<bool>> change)
    {
        string? marketBefore = null;
        var result = await campaign.ChangeAsync(() =>
        {
            marketBefore = campaign.Current?.Settings.Market;
            return change();
        });
        if (marketBefore is not null && marketBefore != campaign.Current?.Settings.Market)
            await campaign.ChangeAsync(() => membership.LeaveAsync(marketBefore));
        return result;
    }

    private async Task ApplyAsync(CampaignSettings settings)
    {
        var state = campaign.State;
        if (state.Settings.FixedFieldChangedBy(settings) is { } field)
        {
            var message =
                $"Changing {field} would void what campaign '{campaign.Id}' has learned. Delete it first, or use another id.";
            throw new BidOrleansException(Refusal.Conflict, message) { Field = field };
        }

        // A new share leaves the comparison standing. A new baseline makes it another one.
        var restartsHoldout =
            settings.Holdout is { } holdout
            && (state.Settings.Holdout is not { } before || before.Factor != holdout.Factor);
        var holdoutSince = restartsHoldout ? clock.Now : state.HoldoutSince;
        if (settings.Market != state.Settings.Market)
            await membership.MoveAsync(settings);

        var next = campaign.State with { Settings = settings, HoldoutSince = holdoutSince };
        if (next != campaign.State)
            await campaign.SaveAsync(next);
    }
}

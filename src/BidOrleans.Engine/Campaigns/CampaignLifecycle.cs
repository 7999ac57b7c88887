namespace BidOrleans.Engine.Campaigns;

/// <summary>Creates a campaign, changes its settings and deletes it.</summary>
internal sealed class CampaignLifecycle(
    CampaignStore campaign,
    MarketMembership membership,
    PacingKeeper pacing,
    ChangeRecord changes,
    SteadyClock clock
)
{
    public async Task<TaggedSettings?> SettingsAsync() =>
        await campaign.ReadStateAsync() is { } state
            ? new(state.Settings with { NamesUnit = false }, state.ETag)
            : null;

    /// <summary>A call that is repeated finds its own change already made.</summary>
    public Task PutAsync(SettingsChange change, long? etag, string? key) =>
        ChangeSettingsAsync(async () =>
        {
            var state = campaign.Current;
            var hasUnit = SettingsRules.IsUnitStated(state, change);
            if (state?.Settings == change.Settings && (state.HasStatedUnit || !hasUnit))
                return;
            if (state?.ETag != etag)
                throw BidOrleansException.ChangedMeanwhile(campaign.Id);
            SettingsRules.Check(campaign.Id, state, change);
            if (state is null)
            {
                await CreateAsync(campaign.FirstState(change.Settings) with { HasStatedUnit = hasUnit }, key);
            }
            else if (state.Settings == change.Settings)
            {
                await campaign.SaveWithNewETagAsync(state with { HasStatedUnit = true });
            }
            else
            {
                await changes.MakeAsync(new("settings", key, state.Settings, change.Settings), () =>
                    SaveAsync(change.Settings, hasUnit)
                );
            }
        });

    public Task PauseAsync(bool paused, long? etag, string? key) =>
        campaign.ChangeAsync(async () =>
        {
            CheckETag(etag);
            if (campaign.State.Paused)
                pacing.Pacer.Traffic.SkipTo(clock.Now);
            Task SaveAsync() => campaign.SaveWithNewETagAsync(campaign.State with { Paused = paused });

            // Even a repeat draws a new ETag, so that no call from before it can undo it.
            var change = new Change(
                paused ? "pause" : "resume",
                key,
                new { Paused = !paused },
                new { Paused = paused }
            );
            await (campaign.State.Paused == paused ? SaveAsync() : changes.MakeAsync(change, SaveAsync));
        });

    /// <summary>
    /// Once the list is full it stays as it is, so that ever-changing names cannot keep the state being written.
    /// </summary>
    public async Task NameFeaturesAsync(HashSet<string> names)
    {
        const int LongestName = 128;
        if (names.IsSubsetOf(campaign.State.FeatureNames))
            return;
        await campaign.ChangeAsync(async () =>
        {
            var known = campaign.State.FeatureNames;
            var fitting = names.Where(name => name.Length <= LongestName);
            string[] all = [.. known.Union(fitting).Take(TrafficTally.MaxNames)];
            if (all.Length > known.Length)
                await campaign.SaveAsync(campaign.State with { FeatureNames = all });
        });
    }

    /// <inheritdoc cref="ICampaignCalls.AddExchangeAsync"/>
    public Task AddExchangeAsync(string name) =>
        campaign.ChangeAsync(async () =>
        {
            var known = campaign.State.Exchanges;
            if (!known.ContainsValue(name) && ExchangeNumber.FreeFor(name, known.Keys) is { } number)
                await campaign.SaveAsync(campaign.State with { Exchanges = new(known) { [number] = name } });
        });

    public Task DeleteAsync(long? etag, string? key) =>
        ChangeSettingsAsync(async () =>
        {
            CheckETag(etag);
            if (campaign.Current is { } state)
            {
                await changes.MakeAsync(new(Change.Delete, key, state.Settings, After: null), campaign.DeleteAsync);
                await changes.RetireAsync().Settled();
            }
            else if (!await campaign.DeleteAsync())
            {
                throw BidOrleansException.UnknownCampaign(campaign.Id);
            }
        });

    /// <summary>A call that was held up, as by a frozen silo, must not undo what has been done since.</summary>
    private void CheckETag(long? etag)
    {
        if (campaign.Current is { } state && state.ETag != etag)
            throw BidOrleansException.ChangedMeanwhile(campaign.Id);
    }

    /// <summary>A market is left last, once the silos have stopped serving its model for this campaign.</summary>
    private async Task ChangeSettingsAsync(Func<Task> change)
    {
        string? marketBefore = null;
        await campaign.ChangeAsync(() =>
        {
            marketBefore = campaign.Current?.Settings.Market;
            return change();
        });
        if (marketBefore is not null && marketBefore != campaign.Current?.Settings.Market)
            await campaign.ChangeAsync(() => membership.LeaveAsync(marketBefore));
    }

    private Task CreateAsync(CampaignState first, string? key) =>
        changes.MakeAsync(new("create", key, Before: null, first.Settings), async () =>
            await campaign.CreateAsync((await membership.JoinAsync(first, ownModel: null)).State)
        );

    private async Task SaveAsync(CampaignSettings settings, bool hasUnit)
    {
        var state = campaign.State;

        // A new share leaves the comparison standing. A new baseline makes it another one.
        var restartsHoldout =
            settings.Holdout is { } holdout
            && (state.Settings.Holdout is not { } before || before.Factor != holdout.Factor);
        var holdoutSince = restartsHoldout ? clock.Now : state.HoldoutSince;
        var targetSince = settings.TargetReturn == state.Settings.TargetReturn ? state.TargetSince : clock.Now;
        if (settings.Market != state.Settings.Market)
            await membership.MoveAsync(settings);

        var next = campaign.State with { Settings = settings, HoldoutSince = holdoutSince, TargetSince = targetSince };
        await campaign.SaveWithNewETagAsync(next with { HasStatedUnit = hasUnit });
    }
}

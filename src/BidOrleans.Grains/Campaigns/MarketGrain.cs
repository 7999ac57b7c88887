namespace BidOrleans.Grains.Campaigns;

/// <summary>
/// Keeps a market's list of members, a file for each. A campaign is listed before its own state names the market, and
/// until after it has stopped. It takes one call at a time, so a market is never deleted under a campaign that is joining.
/// </summary>
[GrainType("bidorleans-market"), CollectionAgeLimit(Minutes = 5)]
internal sealed class MarketGrain(IStore store, SteadyClock clock) : Grain, IMarketGrain, IIncomingGrainCallFilter
{
    /// <summary>A campaign that has been listed for this many milliseconds, and does not name the market, never finished joining or leaving.</summary>
    private const long JoiningTime = 60_000;

    private string Name => this.GetPrimaryKeyString();

    private ICampaignGrain Shared => GrainFactory.GetGrain<ICampaignGrain>(MarketKey.Of(Name));

    public Task Invoke(IIncomingGrainCallContext context) => StoreFailureFilter.InvokeAsync(context);

    public async Task<MarketEntry> JoinAsync(string campaign, CampaignSettings settings, ModelCopy? offered)
    {
        var wanted = settings.ForMarket();
        if ((await Shared.SettingsAsync())?.FixedFieldChangedBy(wanted) is { } field && !await DeleteIfEmptyAsync())
        {
            var message =
                $"The campaigns of market '{Name}' have another {field}. Give this one the same, or name another market.";
            throw new BidOrleansException(Refusal.Conflict, message) { Field = field };
        }

        var member = StoreLayout.Member(Name, campaign);
        await store.DeleteAsync(member);
        await store.AddAsync(member, [IStore.FormatVersion, .. BitConverter.GetBytes(clock.Now)]);
        if (await Shared.SettingsAsync() is null)
            await Shared.ReplaceAsync(wanted);
        var tookModel = offered is not null && await Shared.OfferModelAsync(offered);
        return new((await Shared.SummarizeAsync())?.ModelVersion ?? 0, tookModel);
    }

    public async Task LeaveAsync(string campaign)
    {
        await store.DeleteAsync(StoreLayout.Member(Name, campaign));
        await DeleteIfEmptyAsync();
    }

    private async Task<bool> DeleteIfEmptyAsync()
    {
        while (await store.ListFirstAsync(StoreLayout.Members(Name), 1) is [var member])
        {
            if (await IsMemberAsync(member))
                return false;
            await store.DeleteAsync(member);
        }

        if (await Shared.SettingsAsync() is not null)
            await Shared.DeleteAsync();
        return true;
    }

    private async Task<bool> IsMemberAsync(string file)
    {
        if (await store.GetAsync(file) is { } listed && clock.Now - BitConverter.ToInt64(listed, 1) < JoiningTime)
            return true;
        var campaign = GrainFactory.GetGrain<ICampaignGrain>(StoreLayout.MemberOf(Name, file));
        return (await campaign.SettingsAsync())?.Market == Name;
    }
}

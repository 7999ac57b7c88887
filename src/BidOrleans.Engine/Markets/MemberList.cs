namespace BidOrleans.Engine.Markets;

/// <summary>
/// A market's members, a file for each. A campaign is listed before its own state names the market, and until after it
/// has stopped.
/// </summary>
internal sealed class MemberList(string market, Surroundings silo)
{
    /// <summary>
    /// A campaign that has been listed for this many milliseconds, and does not name the market, never finished joining
    /// or leaving.
    /// </summary>
    private const long JoiningTime = 60_000;

    public async Task AddAsync(string campaign)
    {
        await RemoveAsync(campaign);
        byte[] entry = [StoredFormat.Current, .. BitConverter.GetBytes(silo.Clock.Now)];
        await silo.Store.AddAsync(StoreLayout.Member(market, campaign), entry);
    }

    public Task RemoveAsync(string campaign) => silo.Store.DeleteAsync(StoreLayout.Member(market, campaign));

    public async Task<IEnumerable<string>> ListAsync() =>
        (await silo.Store.ListAllAsync(StoreLayout.Members(market))).Select(file => StoreLayout.MemberOf(market, file));

    public async Task<bool> NamesMarketAsync(string campaign) =>
        (await silo.Peers.Campaign(campaign).SettingsAsync())?.Settings.Market == market;

    /// <summary>Strikes off any that are listed and are not members.</summary>
    public async Task<bool> IsEmptyAsync()
    {
        while (await silo.Store.ListFirstAsync(StoreLayout.Members(market), 1) is [var file])
        {
            if (await IsMemberAsync(file))
                return false;
            await silo.Store.DeleteAsync(file);
        }

        return true;
    }

    private async Task<bool> IsMemberAsync(string file)
    {
        if (
            await silo.Store.GetAsync(file) is { } listed
            && silo.Clock.Now - BitConverter.ToInt64(listed, 1) < JoiningTime
        )
        {
            return true;
        }

        return await NamesMarketAsync(StoreLayout.MemberOf(market, file));
    }
}

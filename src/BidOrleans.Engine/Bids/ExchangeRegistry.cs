namespace BidOrleans.Engine.Bids;

/// <summary>
/// Keeps a silo up with the numbers that campaigns give their exchanges. Only a campaign's first bids on an exchange,
/// and a notice that overtakes the news of them, wait for it. Thread-safe.
/// </summary>
internal sealed class ExchangeRegistry(Surroundings silo, SnapshotCache cache)
{
    private readonly Dictionary<(string Campaign, string Exchange), Task> adding = [];

    /// <summary>
    /// Has the campaign number the exchange, and reloads it. Bids that come meanwhile share the call.
    /// </summary>
    public Task AddAsync(string campaign, string exchange)
    {
        lock (adding)
        {
            foreach (var done in adding.Where(call => call.Value.IsCompleted))
                adding.Remove(done.Key);
            return adding.GetValueOrDefault((campaign, exchange))
                ?? (adding[(campaign, exchange)] = silo.Workers.RunAsync(() => AskAsync(campaign, exchange)));
        }
    }

    /// <summary>Null if the bid named no exchange, or its campaign is gone.</summary>
    public async Task<string?> NameOfAsync(string campaign, byte exchange)
    {
        async Task<string?> FindAsync() =>
            (await cache.GetAsync(campaign, minModelVersion: 0))?.View.Exchanges.GetValueOrDefault(exchange);

        if (exchange == 0)
            return null;
        if (await FindAsync() is { } name)
            return name;
        await cache.ReloadAsync(campaign);
        return await FindAsync();
    }

    private async Task AskAsync(string campaign, string exchange)
    {
        var asking = silo.Peers.Campaign(campaign).AddExchangeAsync(exchange);
        await asking.Settled();
        if (!asking.IsCompletedSuccessfully)
            throw new BidOrleansException(Refusal.Unavailable, $"Campaign '{campaign}' could not be reached.");
        await cache.ReloadAsync(campaign);
    }
}

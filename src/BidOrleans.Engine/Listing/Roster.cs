namespace BidOrleans.Engine.Listing;

/// <summary>
/// The cluster's list of campaigns: a row for each, by which they are found, sorted and summed. Silos post the rows of
/// the campaigns that they hold. A silo that dies takes its last changes with it, so whenever the silos are not those
/// of the last list, the rows are checked against the store.
/// </summary>
internal sealed class Roster(Surroundings silo, Func<string, Campaign> newCopy) : IRosterCalls
{
    private const int CampaignsAtOnce = 16;

    /// <summary>
    /// Time alone starts and ends some warnings, so lists also have old rows read again, a few at a time.
    /// </summary>
    private const int RowsPerSweep = 100;

    private const long RowLifetime = 10 * 60_000;
    private const long SweepPause = 1000;

    private static readonly TimeSpan SiloPatience = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan DropLifetime = TimeSpan.FromHours(1);

    private readonly DropTally dropped = new();
    private readonly RosterRows rows = new(silo);
    private readonly SummaryReader summaries = new(silo, newCopy);
    private readonly AsyncLock checks = new();
    private readonly long startedAt = silo.Clock.Now;
    private string[] checkedSilos = [];
    private Task sweeping = Task.CompletedTask;
    private long sweptAt;

    public async Task PostAsync(Immutable<Dictionary<string, RosterRow?>> posted)
    {
        await rows.LoadAsync();
        foreach (var (campaign, row) in posted.Value)
        {
            summaries.Forget(campaign);
            rows.Put(campaign, row);
        }

        await rows.SaveAsync();
    }

    public Task PostDropsAsync(Immutable<DroppedBids[]> drops)
    {
        var now = silo.Clock.UtcNow;
        dropped.ForgetBefore(now - DropLifetime);
        foreach (var some in drops.Value)
            dropped.Add(some with { LastAt = now });
        return Task.CompletedTask;
    }

    public async Task<CampaignPage> SearchAsync(CampaignQuery query)
    {
        await rows.LoadAsync();
        var silos = await CatchUpAsync();
        var found = rows.Search(query);
        var statuses = await ReadAsync(found.Ids, await FindAwakeAsync(found.Ids, silos));
        SweepSoon(silos);

        // A warning may have ended since its row was read.
        var shown = statuses.Where(status =>
            query.Warning is null || RosterSearch.HasWarning(status.WarningCodes, query.Warning)
        );
        dropped.ForgetBefore(silo.Clock.UtcNow - DropLifetime);
        var drops = Array.FindAll(dropped.Rows, some => query.Only?.Contains(some.Campaign) != false);
        return new([.. shown], found.Next) { Totals = found.Totals, Dropped = drops };
    }

    /// <summary>Returns the silos that answer.</summary>
    private async Task<string[]> CatchUpAsync()
    {
        string[] members = [.. silo.Peers.Others.Append(silo.Peers.Self).Order(StringComparer.Ordinal)];
        var posts = Array.ConvertAll(members, name => silo.Peers.Silo(name).PostRowsAsync());
        await Task.WhenAll(posts).SettledWithin(SiloPatience, silo.Time);
        string[] silos = [.. members.Where((_, i) => posts[i].IsCompletedSuccessfully)];

        using var turn = await checks.EnterAsync();
        if (silos.Length < members.Length || !silos.SequenceEqual(checkedSilos))
        {
            await CheckAsync(silos);
            checkedSilos = silos;
        }

        return silos;
    }

    /// <summary>
    /// Reads each campaign that has no row, each row that has no campaign, and each that may be behind.
    /// </summary>
    private async Task CheckAsync(string[] silos)
    {
        summaries.ForgetAll();
        var entries = await silo.Store.ListAllAsync(StoreLayout.Catalog);
        var unmatched = entries.Select(StoreLayout.CampaignOf).Where(id => !MarketKey.IsMarket(id)).ToHashSet();
        unmatched.SymmetricExceptWith(rows.All.Keys);
        string[] doubtful = [.. unmatched.Union(rows.All.Values.Where(row => row.IsAwake).Select(row => row.Id))];

        var awake = await FindAwakeAsync(doubtful, silos);
        bool IsKeptUp(string id) => awake.Contains(id) && rows.All.GetValueOrDefault(id)?.ReadAt >= startedAt;
        await ReadAsync([.. doubtful.Where(id => !IsKeptUp(id))], awake);
    }

    private void SweepSoon(string[] silos)
    {
        var now = silo.Clock.Now;
        if (!sweeping.IsCompleted || now - sweptAt < SweepPause)
            return;
        sweptAt = now;
        var old = rows.All.Values.Where(row => now - row.ReadAt > RowLifetime).OrderBy(row => row.ReadAt);
        sweeping = SweepAsync([.. old.Take(RowsPerSweep).Select(row => row.Id)], silos);
        sweeping.Forget();
    }

    private async Task SweepAsync(string[] campaigns, string[] silos)
    {
        await ReadAsync(campaigns, await FindAwakeAsync(campaigns, silos));
        await rows.SaveAsync();
    }

    private async Task<HashSet<string>> FindAwakeAsync(string[] campaigns, string[] silos)
    {
        if (campaigns.Length == 0)
            return [];
        var asked = Array.ConvertAll(silos, name => silo.Peers.Silo(name).FindAwakeAsync(new(campaigns)));
        await Task.WhenAll(asked).SettledWithin(SiloPatience, silo.Time);
        return [.. asked.Where(answer => answer.IsCompletedSuccessfully).SelectMany(answer => answer.Result)];
    }

    private async Task<List<CampaignStatus>> ReadAsync(string[] campaigns, HashSet<string> awake)
    {
        List<CampaignStatus> statuses = [];
        foreach (var some in campaigns.Chunk(CampaignsAtOnce))
        {
            var read = await Task.WhenAll(some.Select(id => ReadAsync(id, awake.Contains(id))));
            statuses.AddRange(read.OfType<CampaignStatus>());
        }

        return statuses;
    }

    /// <summary>What is read becomes the campaign's row, unless its silo has posted one meanwhile.</summary>
    private async Task<CampaignStatus?> ReadAsync(string campaign, bool isAwake)
    {
        var before = rows.All.GetValueOrDefault(campaign);
        var status = await summaries.ReadAsync(campaign, isAwake);
        if (!ReferenceEquals(before, rows.All.GetValueOrDefault(campaign)))
            return status;

        var row = status is null ? null : RosterRow.Of(status, silo.Clock.Now, isAwake);
        if (row is { Codes: [WarningCodes.Unreadable] })
            row = (before ?? row) with { Codes = row.Codes, Warnings = row.Warnings, ReadAt = 0, IsAwake = true };
        rows.Put(campaign, row);
        return status;
    }
}

namespace BidOrleans.Engine.Markets;

/// <summary>
/// A model that campaigns share, with the outcomes that they have handed it. It is stored and fitted as a campaign's
/// own would be, but it makes no bids and has no money.
/// </summary>
internal sealed class Market : IMarketCalls, IDisposable
{
    private readonly string name;
    private readonly CampaignStore store;
    private readonly MemberList members;
    private readonly LedgerWriter writer;
    private readonly ModelReader reader;
    private readonly Dissent dissent;
    private readonly SteadyClock clock;

    /// <summary>
    /// Members come and go one at a time, so a market is never deleted under a campaign that is joining.
    /// </summary>
    private readonly AsyncLock door = new();

    public Market(string name, Surroundings silo)
    {
        this.name = name;
        store = new(MarketKey.Of(name), silo);
        var alarm = new TrainerAlarm(store, silo);
        members = new(name, silo);
        writer = new(store, alarm, silo.Logger);
        reader = new(store, silo);
        dissent = new(members, silo.Clock);
        clock = silo.Clock;
        Model = new ModelKeeper(store, alarm, silo, writer.KeepSmall);
    }

    public IModelCalls Model { get; }

    public async Task<MarketEntry> JoinAsync(string campaign, CampaignSettings settings, ModelCopy? offered)
    {
        using var turn = await door.EnterAsync();
        var wanted = settings.ForMarket();
        var existing = await store.ReadStateAsync();
        if (existing?.Settings.FixedFieldChangedBy(wanted) is { } field && !await DeleteIfEmptyAsync())
        {
            var message =
                $"The campaigns of market '{name}' have another {field}. Give this one the same, or name another market.";
            throw new BidOrleansException(Refusal.Conflict, message) { Field = field };
        }

        await members.AddAsync(campaign);

        // A change would tell every silo, and wait for any that is slow.
        if (store.Current is { } state && (offered is null || state.Model is not null))
            return new(state.Model?.Version ?? 0, TookModel: false);
        return await store.ChangeAsync(async () =>
        {
            if (store.Current is null)
                await store.CreateAsync(store.FirstState(wanted));
            var tookModel = offered is not null && await TakeModelAsync(offered);
            return new MarketEntry(store.State.Model?.Version ?? 0, tookModel);
        });
    }

    public async Task LeaveAsync(string campaign)
    {
        using var turn = await door.EnterAsync();
        // The call may have been held up until after the campaign came back.
        if (await members.NamesMarketAsync(campaign))
            return;
        await members.RemoveAsync(campaign);
        dissent.Forget(campaign);
        await DeleteIfEmptyAsync();
    }

    public Task<long> TeachAsync(long source, Immutable<byte[]> records) => writer.TeachAsync(source, records.Value);

    public async Task<MarketNorm> NormAsync() =>
        await store.ReadStateAsync() is { } state ? new(state.Prices, state.Model?.Wins ?? 0) : new(new(), Wins: 0);

    public async Task<bool> IsLeftOutAsync(string campaign, bool disagrees)
    {
        if (!disagrees)
            dissent.NoteAgreement(campaign);
        return disagrees && await dissent.IsAloneAsync(campaign);
    }

    public async Task<MarketCurve?> ShareCurveAsync(MarketCurve? offered)
    {
        if (await store.ReadStateAsync() is { } state && offered?.Replaces(state.Curve) == true)
            await store.ChangeAsync(() => store.SaveAsync(store.State with { Curve = offered }));
        return store.Current?.Curve;
    }

    public Task RollBackAsync(DateTimeOffset before) => ModelHistory.RollBackAsync(store, before, clock);

    public Task<ModelCopy?> CopyModelAsync() =>
        store.ChangeAsync(async () => store.Current is { } state ? await store.Files.CopyAsync(state.Model) : null);

    public async Task<ModelStatus?> DescribeModelAsync(string campaign)
    {
        if (await store.ReadStateAsync() is null)
            return null;
        return reader.Describe(await reader.CountBrieflyAsync(), MarketKey.MemberOf(campaign));
    }

    public void Dispose() => store.Dispose();

    private async Task<bool> TakeModelAsync(ModelCopy offered)
    {
        var state = store.State;
        if (state.Model is not null)
            return false;
        var model = await store.Files.KeepAsync(offered, state.Fitted);
        await store.SaveAsync(state with { Model = model with { Version = 1 } });
        return true;
    }

    private async Task<bool> DeleteIfEmptyAsync()
    {
        if (!await members.IsEmptyAsync())
            return false;
        await store.ChangeAsync(store.DeleteAsync);
        return true;
    }
}

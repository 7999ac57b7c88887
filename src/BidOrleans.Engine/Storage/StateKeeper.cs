namespace BidOrleans.Engine;

/// <summary>
/// The state of a campaign or a market as it is known to be stored. A change shows only once it is written, and after a
/// write whose result is unknown the state is read again before it is built on.
/// </summary>
internal sealed class StateKeeper(IStateStore store, string key)
{
    private string? tag;

    /// <summary>It may be only what a deleted campaign has left behind.</summary>
    public CampaignState? Stored { get; private set; }

    /// <summary>Null if there is none, or if it has been deleted.</summary>
    public CampaignState? Current => Stored is { BarredUntil: 0 } ? Stored : null;

    public bool IsCurrent { get; private set; }

    public Task RefreshAsync() => IsCurrent ? Task.CompletedTask : ReadAsync();

    public async Task ReadAsync()
    {
        var stored = await store.ReadAsync(key);
        if (stored.State?.Format > StoredFormat.Current)
            throw StoreException.NewerFormat("The campaign's state", stored.State.Format);
        if (stored.State is { Format: < StoredFormat.Current, BarredUntil: 0 })
        {
            throw new StoreException(
                "The campaign has not been migrated. Stop every silo of an earlier release, and then restart one of this."
            );
        }

        Stored = stored.State;
        tag = stored.Tag;
        IsCurrent = true;
    }

    /// <summary>Writes the next revision, or with null deletes the state.</summary>
    public async Task SaveAsync(CampaignState? next)
    {
        var revised = next is null ? null : next with { Revision = next.Revision + 1 };
        try
        {
            tag = await store.WriteAsync(key, new(revised, tag));
            Stored = revised;
        }
        catch
        {
            IsCurrent = false;
            throw;
        }
    }
}

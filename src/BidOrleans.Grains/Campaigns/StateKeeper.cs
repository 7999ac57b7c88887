namespace BidOrleans.Grains.Campaigns;

/// <summary>
/// A campaign's grain state as it is known to be stored. A change shows only once it is written, and after a write whose
/// result is unknown the state is read again before it is built on.
/// </summary>
internal sealed class StateKeeper(IPersistentState<CampaignState> storage)
{
    /// <summary>Null if there is no such campaign.</summary>
    public CampaignState? Current { get; private set; }

    public bool IsCurrent { get; private set; }

    /// <summary>Takes what Orleans has read.</summary>
    public void Adopt()
    {
        if (storage.RecordExists && storage.State.Format > CampaignState.FormatVersion)
            throw StoreException.NewerFormat("The campaign's state", storage.State.Format);
        Current = storage.RecordExists ? storage.State.Upgrade() : null;
        IsCurrent = true;
    }

    public async Task RefreshAsync()
    {
        if (IsCurrent)
            return;
        await storage.ReadStateAsync();
        Adopt();
    }

    /// <summary>Writes the next revision, or with null deletes the state.</summary>
    public async Task SaveAsync(CampaignState? next)
    {
        try
        {
            if (next is not null)
                storage.State = next with { Revision = next.Revision + 1 };
            await (next is null ? storage.ClearStateAsync() : storage.WriteStateAsync());
            Current = next is null ? null : storage.State;
        }
        catch
        {
            IsCurrent = false;
            throw;
        }
    }
}

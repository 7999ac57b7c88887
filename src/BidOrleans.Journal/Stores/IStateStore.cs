namespace BidOrleans.Storage;

/// <summary>
/// The state of campaigns and markets, by key. A change names the tag that was last seen, and throws
/// <see cref="StoreException"/> if another has been made since. A call that throws may or may not have taken effect.
/// </summary>
internal interface IStateStore
{
    Task<StoredState> ReadAsync(string key);

    /// <summary>A state of null deletes it. Returns the new tag.</summary>
    Task<string?> WriteAsync(string key, StoredState next);
}

/// <summary>The state is null where there is none.</summary>
internal readonly record struct StoredState(CampaignState? State, string? Tag);

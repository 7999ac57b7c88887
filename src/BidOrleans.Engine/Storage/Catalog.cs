namespace BidOrleans.Engine;

/// <summary>
/// A campaign's entry in the list of campaigns. It is written before the campaign's state and deleted after its folder,
/// and it names that folder. So an entry with no state is a creation or a deletion that was cut short, and can be
/// cleared away.
/// </summary>
internal sealed class Catalog(IStore store, string campaign)
{
    private string Entry => StoreLayout.CatalogEntry(campaign);

    public async Task EnterAsync(long incarnation)
    {
        if (await FindAsync() is { } earlier && earlier != incarnation)
            await ClearAsync();
        await store.AddAsync(Entry, Codec.Encode(new CatalogEntry(incarnation)));
    }

    /// <summary>Deletes an incarnation's folder, and the entry if it is that one's.</summary>
    public async Task ClearAsync(long incarnation)
    {
        await store.DeleteFolderAsync(StoreLayout.Folder(campaign, incarnation));
        if (await FindAsync() == incarnation)
            await store.DeleteAsync(Entry);
    }

    /// <summary>Deletes the folder and the entry, and returns whether there was one.</summary>
    public async Task<bool> ClearAsync()
    {
        if (await FindAsync() is not { } incarnation)
            return false;
        await store.DeleteFolderAsync(StoreLayout.Folder(campaign, incarnation));
        await store.DeleteAsync(Entry);
        return true;
    }

    private async Task<long?> FindAsync() =>
        await store.GetAsync(Entry) is { } entry
            ? Codec.Decode<CatalogEntry>(entry, $"The file {Entry}").Incarnation
            : null;
}

namespace BidOrleans.Storage;

/// <summary>
/// Append-only logs and immutable files, in folders whose names are separated by '/'. A call that returns is durable.
/// One that throws <see cref="StoreException"/> may or may not have taken effect.
/// </summary>
internal interface IStore
{
    /// <summary>
    /// Creates the store, or checks its format. An older one is marked as this format, so that no older release opens
    /// it again, and its campaigns are then migrated.
    /// </summary>
    Task OpenAsync(CancellationToken cancellation);

    /// <summary>
    /// Appends to a folder's log if it ends at <paramref name="position"/>, 0 when empty. Returns its new end, or null
    /// if it ends elsewhere.
    /// </summary>
    Task<long?> AppendAsync(string folder, long position, byte[] batch);

    /// <summary>The batches from a position on, or from the oldest that is left.</summary>
    IAsyncEnumerable<LogEntry> ReadAsync(string folder, long position);

    /// <summary>The last batch, or null if there is none.</summary>
    Task<LogEntry?> ReadLastAsync(string folder);

    /// <summary>Frees batches before a position that starts one. A store may keep some of them.</summary>
    Task TrimAsync(string folder, long position);

    /// <summary>Deletes a folder's log and files.</summary>
    Task DeleteFolderAsync(string folder);

    /// <summary>Writes a file, unless it exists.</summary>
    Task AddAsync(string name, byte[] content);

    Task<byte[]?> GetAsync(string name);

    Task DeleteAsync(string name);

    /// <summary>
    /// A page of the files' names that start with a prefix, in order. A page can be short before the last, but not
    /// empty.
    /// </summary>
    Task<(List<string> Names, string? Next)> ListAsync(string prefix, string? cursor, int limit);
}

internal static class StoreListing
{
    /// <summary>
    /// The first names that start with a prefix: at least one if there are any, and at most <paramref name="limit"/>.
    /// </summary>
    public static async Task<List<string>> ListFirstAsync(this IStore store, string prefix, int limit) =>
        (await store.ListAsync(prefix, cursor: null, limit)).Names;

    public static async Task<List<string>> ListAllAsync(this IStore store, string prefix)
    {
        var all = new List<string>();
        string? cursor = null;
        do
        {
            (var names, cursor) = await store.ListAsync(prefix, cursor, limit: 1000);
            all.AddRange(names);
        } while (cursor is not null);
        return all;
    }
}

internal readonly record struct LogEntry(long Position, long Next, ReadOnlyMemory<byte> Batch);

/// <summary>The store could not be used, for the reason in the message.</summary>
internal sealed class StoreException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>Throws unless this release can open a store or an export of this format.</summary>
    public static void CheckFormat(string subject, int format)
    {
        if (format > StoredFormat.Current)
            throw NewerFormat(subject, format);
        if (format is 3 or 4)
        {
            throw new StoreException(
                $"{subject} has format {format}, which no release of BidOrleans wrote. It was not changed. Open it once with 0.3.0 first."
            );
        }
    }

    public static StoreException NewerFormat(string store, object format) =>
        new(
            $"{store} has format {format}, from a newer release of BidOrleans; this one reads format {StoredFormat.Current}. It was not changed."
        );
}

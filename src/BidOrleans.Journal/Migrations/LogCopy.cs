using System.IO.Hashing;

namespace BidOrleans.Journal.Migrations;

/// <summary>
/// Writes a migrated log. The same old log always gives the same batches, so those that an earlier attempt or another
/// silo has written are only compared.
/// </summary>
internal sealed class LogCopy(IStore store, string folder, Func<Task> discard)
{
    private readonly Queue<(ulong Hash, long Next)> written = new();
    private long position;

    /// <param name="store">The store.</param>
    /// <param name="folder">The campaign's new folder.</param>
    /// <param name="isUnchanged">Whether the campaign's state is as it was read. If not, the log may be in use.</param>
    /// <param name="discard">Deletes the copy, unless the campaign has been switched to it.</param>
    public static async Task<LogCopy> OpenAsync(
        IStore store,
        string folder,
        Func<Task<bool>> isUnchanged,
        Func<Task> discard
    )
    {
        var copy = new LogCopy(store, folder, discard);
        await foreach (var entry in store.ReadAsync(folder, position: 0))
            copy.written.Enqueue((XxHash3.HashToUInt64(entry.Batch.Span), entry.Next));
        return await isUnchanged() ? copy : throw Overtaken();
    }

    public async Task AppendAsync(byte[] batch)
    {
        if (!written.TryDequeue(out var earlier))
        {
            position = await store.AppendAsync(folder, position, batch) ?? await FollowAsync(batch);
        }
        else if (earlier.Hash == XxHash3.HashToUInt64(batch))
        {
            position = earlier.Next;
        }
        else
        {
            // An earlier release has trimmed the old log since the last attempt, so the copy starts again.
            await discard();
            throw Overtaken();
        }
    }

    public async Task CheckWholeAsync()
    {
        if (((await store.ReadLastAsync(folder))?.Next ?? 0) == position)
            return;

        await discard();
        throw Overtaken();
    }

    private static StoreException Overtaken() => new("Another silo is migrating the campaign.");

    /// <summary>Another silo has just appended in this place, and it should be the same batch.</summary>
    private async Task<long> FollowAsync(byte[] batch)
    {
        var theirs = await store.ReadAsync(folder, position).FirstOrDefaultAsync();
        return theirs.Position == position && theirs.Batch.Span.SequenceEqual(batch) ? theirs.Next : throw Overtaken();
    }
}

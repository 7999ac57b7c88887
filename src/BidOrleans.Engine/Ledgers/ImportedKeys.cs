using System.Globalization;
using System.IO.Hashing;

namespace BidOrleans.Engine.Ledgers;

/// <summary>
/// The <see cref="RowKey"/> of each row that a campaign has imported, and the import that brought it. One file may
/// repeat a key for several slots of an auction, so a row is a repeat only if another import brought its key.
/// </summary>
/// <remarks>
/// A batch's keys go to a file before the batch goes to the log. The file is named by the import and the row at which
/// the batch ends, and counts only once the log says that the import has reached that row. So a batch that never landed
/// keeps no row out.
/// </remarks>
internal sealed class ImportedKeys(IStore store)
{
    private const int ReadsAtOnce = 16;

    private readonly Dictionary<ulong, long> importOfKey = [];

    /// <summary>How many of each import's rows have their keys in memory.</summary>
    private readonly Dictionary<long, long> rowsRead = [];
    private string folder = "";

    /// <summary>Reads the keys of those rows of these imports that it has not yet read.</summary>
    public async Task CatchUpAsync(string campaignFolder, ImportProgress[] imports)
    {
        if (folder != campaignFolder)
        {
            folder = campaignFolder;
            importOfKey.Clear();
            rowsRead.Clear();
        }

        var behind = imports
            .Where(import => import.Rows > rowsRead.GetValueOrDefault(import.Id))
            .ToDictionary(import => import.Id, import => import.Rows);
        if (behind.Count == 0)
            return;
        var unread = (await store.ListAllAsync(StoreLayout.ImportedKeys(folder)))
            .Select(name => (Name: name, End: EndOf(name)))
            .Where(file =>
                file.End.Rows > rowsRead.GetValueOrDefault(file.End.Id)
                && file.End.Rows <= behind.GetValueOrDefault(file.End.Id)
            );
        foreach (var some in unread.Chunk(ReadsAtOnce))
        {
            foreach (var (file, bytes) in some.Zip(await Task.WhenAll(some.Select(file => store.GetAsync(file.Name)))))
                Add(file.End.Id, bytes is null ? [] : KeyFile.Decode(bytes));
        }

        foreach (var (import, rows) in behind)
            rowsRead[import] = rows;
    }

    public bool IsRepeat(long import, ulong key) => importOfKey.TryGetValue(key, out var first) && first != import;

    /// <summary>
    /// Stores the keys of a batch that is about to be appended. A file is never replaced, so its name holds a hash of
    /// its keys, in case an attempt that failed had others.
    /// </summary>
    public Task SaveAsync(ImportProgress end, ulong[] keys)
    {
        if (keys.Length == 0)
            return Task.CompletedTask;
        var bytes = KeyFile.Encode(keys);
        var name = string.Create(
            CultureInfo.InvariantCulture,
            $"{end.Id:x16}-{end.Rows:x16}-{XxHash3.HashToUInt64(bytes):x16}"
        );
        return store.AddAsync(StoreLayout.ImportedKeys(folder, name), bytes);
    }

    /// <summary>Takes in the keys of a batch that has been appended, so that its file need not be read.</summary>
    public void Appended(long firstRow, ImportProgress end, ulong[] keys)
    {
        Add(end.Id, keys);
        if (rowsRead.GetValueOrDefault(end.Id) == firstRow)
            rowsRead[end.Id] = end.Rows;
    }

    private static ImportProgress EndOf(string file)
    {
        var parts = file[(file.LastIndexOf('/') + 1)..].Split('-');
        return new(Convert.ToInt64(parts[0], fromBase: 16), Convert.ToInt64(parts[1], fromBase: 16));
    }

    private void Add(long import, ulong[] keys)
    {
        foreach (var key in keys)
            importOfKey.TryAdd(key, import);
    }
}

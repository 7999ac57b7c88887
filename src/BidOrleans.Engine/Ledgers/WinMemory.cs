namespace BidOrleans.Engine.Ledgers;

/// <summary>
/// Every win whose ticket is still good. The latest are in memory, and the rest are in files, of which a few are
/// cached. Nothing is forgotten to make room.
/// </summary>
internal sealed class WinMemory(OutcomeFiles store)
{
    private Dictionary<ulong, KnownOutcome> wins = [];

    /// <summary>Oldest first.</summary>
    private List<OutcomeFile> files = [];

    /// <summary>The files that were read last, the latest at the end.</summary>
    private readonly List<(OutcomeFile File, KnownOutcome[] Wins)> cache = [];

    /// <summary>How many wins are in memory, cached files included.</summary>
    public int Held => wins.Count + cache.Sum(cached => cached.Wins.Length);

    public int Unspilled => wins.Count;

    public IReadOnlyCollection<KnownOutcome> InMemory => wins.Values;

    public IReadOnlyList<OutcomeFile> Files => files;

    public void Restore(KnownOutcome[] unspilled, OutcomeFile[] spilled) =>
        (wins, files) = (unspilled.ToDictionary(win => win.BidId), [.. spilled]);

    public void Remember(in KnownOutcome win)
    {
        if (!wins.TryGetValue(win.BidId, out var known) || win.AddsTo(known))
            wins[win.BidId] = win;
    }

    /// <summary>
    /// Adds to <paramref name="found"/> those of these bids that have won. It reads each file at most once.
    /// </summary>
    public async Task FindAsync(
        IEnumerable<KnownOutcome> bids,
        Dictionary<ulong, KnownOutcome> found,
        int cachedWins,
        long horizon
    )
    {
        var missing = new List<KnownOutcome>();
        foreach (var bid in bids)
        {
            if (wins.TryGetValue(bid.BidId, out var win))
                found[bid.BidId] = win;
            else if (files.Count > 0)
                missing.Add(bid);
        }

        if (missing.Count == 0)
            return;

        // A later file may add a price to a win that an earlier one has, and so comes last.
        var earliest = missing.Min(bid => bid.ExpiresAt);
        foreach (
            var file in files.FindAll(file => file.LastExpiry >= earliest && missing.Exists(bid => file.MayHold(bid)))
        )
        {
            var sorted = await LoadAsync(file, cachedWins, horizon);
            foreach (var bid in missing)
            {
                if (file.MayHold(bid) && OutcomeFiles.Find(sorted, bid.BidId) is { } win)
                    found[bid.BidId] = win;
            }
        }
    }

    /// <summary>Moves the older half to the store. They leave memory only once they are there.</summary>
    public async Task SpillAsync()
    {
        KnownOutcome[] byExpiry = [.. wins.Values];
        Array.Sort(Array.ConvertAll(byExpiry, win => win.ExpiresAt), byExpiry);
        var spilled = (byExpiry.Length + 1) / 2;
        files.AddRange(await store.WriteAsync(byExpiry.Take(spilled)));
        wins = byExpiry.Skip(spilled).ToDictionary(win => win.BidId);
    }

    public void DropCache() => cache.Clear();

    public void ForgetBefore(long expiry)
    {
        foreach (var win in wins.Values.Where(win => win.ExpiresAt < expiry))
            wins.Remove(win.BidId);
        ForgetFilesBefore(expiry);
    }

    public void ForgetFilesBefore(long expiry)
    {
        files.RemoveAll(file => file.LastExpiry < expiry);
        cache.RemoveAll(cached => cached.File.LastExpiry < expiry);
    }

    /// <summary>A checkpoint can name a file that has since expired and been deleted.</summary>
    private async Task<KnownOutcome[]> LoadAsync(OutcomeFile file, int cachedWins, long horizon)
    {
        var sorted = cache.Find(cached => cached.File == file).Wins ?? await store.ReadAsync(file.Name);
        if (sorted is null)
        {
            return file.LastExpiry < horizon
                ? []
                : throw new InvalidDataException($"The file of wins {file.Name} is missing.");
        }

        cache.RemoveAll(cached => cached.File == file);
        cache.Add((file, sorted));
        while (cache.Count > 1 && Held - wins.Count > cachedWins)
            cache.RemoveAt(0);
        return sorted;
    }
}

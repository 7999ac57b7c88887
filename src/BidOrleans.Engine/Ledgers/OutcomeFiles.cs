using System.Globalization;
using ProtoBuf;

namespace BidOrleans.Engine.Ledgers;

/// <summary>
/// A file of remembered outcomes, whose tickets expire between two times.
/// </summary>
[ProtoContract]
internal readonly record struct OutcomeFile(
    [property: ProtoMember(1)] long FirstExpiry,
    [property: ProtoMember(2)] long LastExpiry,
    [property: ProtoMember(3)] long Id
)
{
    /// <summary>
    /// Names sort by the last expiry, so files that no checkpoint names are still deleted in their turn.
    /// </summary>
    public string Name => string.Create(CultureInfo.InvariantCulture, $"{LastExpiry:D19}-{Id:x16}");

    public bool MayHold(in KnownOutcome outcome) => outcome.ExpiresAt >= FirstExpiry && outcome.ExpiresAt <= LastExpiry;
}

/// <summary>
/// Writes and reads the outcomes that a campaign remembers in the store. Each file is sorted by bid, and never changes.
/// </summary>
internal sealed class OutcomeFiles(IStore store, string folder, Random random)
{
    /// <summary>A mebibyte.</summary>
    public const int OutcomesPerFile = 1 << 15;

    private static readonly Comparer<KnownOutcome> ByBid = Comparer<KnownOutcome>.Create(
        (a, b) => a.BidId.CompareTo(b.BidId)
    );

    private string Prefix => StoreLayout.Outcomes(folder);

    public static KnownOutcome? Find(KnownOutcome[] sorted, ulong bidId) =>
        Array.BinarySearch(sorted, new(bidId, Bits: 0, Bid: 0, Price: 0), ByBid) is >= 0 and var at ? sorted[at] : null;

    /// <summary>Each file holds a narrow stretch of time, so a late notice needs few of them.</summary>
    public async Task<List<OutcomeFile>> WriteAsync(IEnumerable<KnownOutcome> byExpiry)
    {
        var files = new List<OutcomeFile>();
        foreach (var outcomes in byExpiry.Chunk(OutcomesPerFile))
        {
            var file = new OutcomeFile(outcomes[0].ExpiresAt, outcomes[^1].ExpiresAt, random.NextInt64());
            Array.Sort(outcomes, ByBid);
            await store.AddAsync(Prefix + file.Name, KnownOutcome.Encode(outcomes));
            files.Add(file);
        }

        return files;
    }

    public async Task<KnownOutcome[]?> ReadAsync(string name) =>
        await store.GetAsync(Prefix + name) is { } bytes
            ? KnownOutcome.Decode(bytes, $"The file {Prefix}{name}")
            : null;

    /// <summary>Deletes some of the files whose tickets all expired before a time.</summary>
    public async Task DeleteBeforeAsync(long expiry)
    {
        var first = Prefix + new OutcomeFile(0, expiry, 0).Name;
        foreach (var name in await store.ListFirstAsync(Prefix, 100))
        {
            if (string.CompareOrdinal(name, first) < 0)
                await store.DeleteAsync(name);
        }
    }
}

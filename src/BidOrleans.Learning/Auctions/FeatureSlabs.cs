namespace BidOrleans.Learning;

/// <summary>
/// Keeps the features of many auctions in a few large arrays. With an array each, every collection during a fit would
/// move tens of thousands of objects while all bids wait.
/// </summary>
internal sealed class FeatureSlabs
{
    /// <summary>256 KiB, which is on the large object heap and so is never moved.</summary>
    private const int LargestSlab = 16 << 10;

    private Feature[] slab = [];
    private int used;

    /// <summary>The same auction, with a copy of its features.</summary>
    public Auction Keep(in Auction auction)
    {
        var count = auction.Features.Length;
        if (used + count > slab.Length)
        {
            slab = GC.AllocateUninitializedArray<Feature>(Math.Clamp(8 * slab.Length, Limits.MaxFeatures, LargestSlab));
            used = 0;
        }

        var kept = slab.AsMemory(used, count);
        auction.Features.CopyTo(kept);
        used += count;
        return auction with { Features = kept };
    }
}

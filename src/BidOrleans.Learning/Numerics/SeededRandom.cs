using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace BidOrleans.Learning;

/// <summary>A seeded stream of random numbers (SplitMix64), the same in every process and release.</summary>
internal struct SeededRandom(ulong state)
{
    public static ulong KeyOf(string auctionId) => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(auctionId.AsSpan()));

    public static SeededRandom For(long seed, ulong auctionKey) =>
        new(new SeededRandom((ulong)seed).NextBits() ^ auctionKey);

    public ulong NextBits()
    {
        var z = state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    /// <summary>Uniform on the open interval (0, 1).</summary>
    public double Next() => ((NextBits() >> 12) + 0.5) / (1UL << 52);

    public double Between(double low, double high) => low + ((high - low) * Next());

    public int Below(int count) => (int)(Next() * count);

    public void Shuffle(Span<int> items)
    {
        for (var i = items.Length - 1; i > 0; i--)
        {
            var j = Below(i + 1);
            (items[i], items[j]) = (items[j], items[i]);
        }
    }
}

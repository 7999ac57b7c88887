using BidOrleans.Evaluation.Logs;
using BidOrleans.Evaluation.Scoring;

namespace BidOrleans.Benchmarks.Surplus;

/// <summary>What <c>replay --direct</c> or <c>simulate --direct</c> runs, in this process.</summary>
internal static class Trial
{
    public static Auctions OfLog(string path)
    {
        using var file = LogFile.Open(path);
        var log = AuctionLog.Open(file, new() { ReadsTimes = true });
        var rows = log.Read().ToList();
        return new(rows, log.Columns, new() { Horizon = rows.Count, MaxBid = rows.Max(row => row.Value) })
        {
            Name = Path.GetFileNameWithoutExtension(path),
        };
    }

    /// <summary>Seeds 1 and up, side by side.</summary>
    public static Result[] OnSeeds(int seeds, Func<int, Task<Played>> play) =>
        [
            .. Enumerable
                .Range(1, seeds)
                .AsParallel()
                .AsOrdered()
                .Select(seed => play(seed).GetAwaiter().GetResult().Result),
        ];

    public static Auctions Told(this Auctions auctions, Func<PolicySettings, PolicySettings> change) =>
        auctions with
        {
            Known = change(auctions.Known),
        };
}

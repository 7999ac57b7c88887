using System.Diagnostics;
using BidOrleans.Evaluation.Baselines;
using BidOrleans.Evaluation.Scoring;
using BidOrleans.Journal;
using BidOrleans.Learning.Auto.Serving;
using static BidOrleans.Benchmarks.Markdown;

namespace BidOrleans.Benchmarks.Kernels;

/// <summary>
/// What it costs a grown campaign to learn one outcome, beside the one-pass regression on the same outcomes.
/// </summary>
internal static class LearningStudy
{
    private const int Auctions = 600_000;
    private const int Batch = 10_000;

    public static async Task RunAsync()
    {
        Table(
            "Market",
            "Feedback",
            "`auto`, µs",
            "`one-pass`, µs",
            "Ratio",
            "Bytes allocated",
            "Snapshot, MB",
            "Checkpoint, MB"
        );
        foreach (var market in (string[])["long-tail", "long-tail-rough"])
        {
            var auctions = Tests.Support.Auctions.Of(market, Auctions);
            await MeasureAsync(market, auctions, Feedback.Full);
            await MeasureAsync(market, auctions, Feedback.Binary);
        }
    }

    private static async Task MeasureAsync(string market, Tests.Support.Auctions auctions, Feedback feedback)
    {
        var bidder = new Bidder(new());
        var baseline = Baseline.Create("one-pass", seed: 0)!;
        var ours = new Stopwatch();
        var theirs = new Stopwatch();
        var allocated = 0L;
        foreach (var (number, rows) in auctions.Rows.Chunk(Batch).Index())
        {
            // Only the second half is counted.
            if (number == Auctions / Batch / 2)
            {
                ours.Reset();
                theirs.Reset();
                allocated = 0;
            }

            var outcomes = rows.Select(
                    (row, i) => OutcomeOf(row.ToAuction(auctions.Columns), row.PriceToBeat, $"{number}-{i}")
                )
                .ToList();
            allocated -= GC.GetAllocatedBytesForCurrentThread();
            ours.Start();
            foreach (var outcome in outcomes)
                bidder.Observe(outcome.Auction, outcome.Bid, outcome.Won, outcome.IsPriced ? outcome.Price : null);
            ours.Stop();
            allocated += GC.GetAllocatedBytesForCurrentThread();
            theirs.Start();
            await baseline.ObserveAsync(outcomes);
            theirs.Stop();
        }

        const double Counted = Auctions / 2;
        Row(
            market,
            $"{feedback}".ToLowerInvariant(),
            $"{ours.Elapsed.TotalMicroseconds / Counted:0.0}",
            $"{theirs.Elapsed.TotalMicroseconds / Counted:0.0}",
            $"{ours.Elapsed / theirs.Elapsed:0.0}",
            $"{allocated / Counted:0}",
            $"{ModelCodec.Encode((AutoSnapshot)bidder.Snapshot).Length / 1e6:0.0}",
            $"{ModelCodec.Encode(bidder.Checkpoint!).Length / 1e6:0.0}"
        );

        Observation OutcomeOf(Auction auction, double price, string id)
        {
            var bid = bidder.Bid(auction, id)!.Value.Bid;
            return new(auction, bid, bid >= price, feedback == Feedback.Full ? price : double.NaN);
        }
    }
}

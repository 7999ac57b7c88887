namespace BidOrleans.Engine.Ledgers;

/// <summary>A campaign's counts at one moment, as its status shows them.</summary>
/// <param name="Last">The headers of the log's last batch.</param>
/// <param name="Waiting">
/// Bids less notices, among the bids that may still get one. It is negative while a silo's count is on its way.
/// </param>
/// <param name="Settled">How many of the logged outcomes a fit may read.</param>
internal readonly record struct LedgerSummary(LogBatch Last, long Waiting, long Settled)
{
    public static LedgerSummary Empty => Of(new(), fitted: 0, now: 0);

    public Counters Counters => Last.Counters;

    public Purchases Purchases => Last.Totals.Purchases;

    public long Pending => Math.Max(0, Waiting);

    /// <summary>A crash can lose the count of some bids whose wins still come, so this is a lower bound.</summary>
    public long SilentLosses => Math.Max(0, Counters.Unanswered - Waiting);

    public long Outcomes => Notices + SilentLosses;

    /// <summary>How many bids have had a notice.</summary>
    private long Notices => Counters.Outcomes - Counters.Samples + Counters.Heard;

    /// <summary>
    /// From the last batch alone. Bids that were waiting then are taken to wait until the last of them is a loss.
    /// </summary>
    public static LedgerSummary Of(LogBatch last, long fitted, long now)
    {
        var isWaiting = now < last.Waiting.Until;
        return new(
            last,
            Waiting: isWaiting ? last.Waiting.Pending : 0,
            Settled: isWaiting && last.Counters.Samples > 0 ? fitted : last.Counters.Outcomes
        );
    }
}

namespace BidOrleans.Engine.Training;

/// <summary>A campaign's totals over time, in a bounded number of points.</summary>
internal static class TotalsHistory
{
    /// <summary>
    /// The stored points and one for now. When there are too many, the one that adds least to the picture goes.
    /// </summary>
    public static HistoryPoint[] Extend(HistoryPoint[] stored, in LedgerSummary counts, DateTimeOffset now)
    {
        var won = counts.Purchases;
        List<HistoryPoint> points =
        [
            .. stored,
            new(now, counts.Outcomes, won.Wins, won.Spend.ToNumber(), won.Surplus.ToNumber()),
        ];
        if (points.Count > CampaignState.MaxHistory)
        {
            points.RemoveAt(
                Enumerable.Range(1, points.Count - 2).MinBy(k => points[k + 1].Outcomes - points[k - 1].Outcomes)
            );
        }

        return [.. points];
    }
}

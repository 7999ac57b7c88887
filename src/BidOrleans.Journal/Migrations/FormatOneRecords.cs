namespace BidOrleans.Journal;

/// <summary>Gives the records and tickets of format 1 what later formats write.</summary>
internal static class FormatOneRecords
{
    public static bool LacksDeadlines(in IssuedBid bid) => bid.Time > 0 && bid.Deadlines == default;

    /// <summary>
    /// The record with the deadlines that follow from these settings, if it is of a live bid and has none.
    /// </summary>
    public static LogRecord WithDeadlines(in LogRecord record, TimeSettings settings)
    {
        if (!LacksDeadlines(record.Issued))
            return record;
        return record with { Issued = record.Issued with { Deadlines = Deadlines.For(record.Issued.Time, settings) } };
    }

    /// <summary>
    /// Format 1 did not keep a price that contradicted its outcome. Any other that does so will serve.
    /// </summary>
    public static double ReportedPrice(in LogRecord record)
    {
        if (!record.Heard.IsContradicted || !double.IsNaN(record.Heard.MinToWin))
            return record.Heard.MinToWin;
        return record.Kind == OutcomeKind.Win ? 2 * record.Issued.Auction.Value : record.Bid / 2;
    }
}

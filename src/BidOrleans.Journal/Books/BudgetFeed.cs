using BidOrleans.Learning.Pacing;

namespace BidOrleans.Journal;

/// <summary>Enters a log's batches in a <see cref="BudgetBook"/>.</summary>
internal static class BudgetFeed
{
    public static void Open(BudgetBook book, LogBatch batch)
    {
        book.Spend.FlightStart = batch.Marks.FlightStart;
        book.HoldoutExcess.FlightStart = batch.Marks.FlightStart;
        foreach (var lease in batch.Leases)
            book.Leases.Put(lease);
        if (batch.Leases.Length > 0)
            book.Leases.DropLapsedBy(batch.Marks.LapsedBy);
        if (batch.PacingMarks.TargetSince != book.Returns.Since)
            book.Returns = new(batch.PacingMarks.TargetSince);
        book.Delays.SettleUntil(batch.Moment.Now);
    }

    public static void Add(BudgetBook book, LogBatch batch, in LogRecord outcome)
    {
        var bid = outcome.Issued;
        var cost = outcome.CostChange;
        if (bid.Lease != 0)
            Hear(book, outcome, batch.Moment.Now);
        if (cost == 0)
            return;

        var share = batch.PacingMarks.HoldoutShare;
        var isHeldOut = share > 0 && (bid.Lease == 0 ? bid.Arm.Arm == Arm.Holdout : Lease.IsOfHoldout(bid.Lease));
        var heldOut = isHeldOut ? 1 : 0;
        var value = outcome.NewCharges * bid.Auction.Value * bid.SpendPerPrice;
        book.Spend.Add(bid.Time, cost);
        book.Returns = book.Returns.With(bid.Time, new(outcome.NewCharges, value, cost), heldOut);
        if (share > 0 && bid.Lease != 0)
            book.HoldoutExcess.Add(bid.Time, (heldOut - share) * cost);
    }

    /// <summary>
    /// Takes out wins that were never billed. Their arms are not known, so each arm gives up its share.
    /// </summary>
    public static void Release(BudgetBook book, LogBatch batch, long bidTime, Returns wins)
    {
        book.Spend.Add(bidTime, -wins.Spend);
        book.Returns = book.Returns.With(bidTime, -1 * wins, batch.PacingMarks.HoldoutShare);
    }

    private static void Hear(BudgetBook book, in LogRecord outcome, long now)
    {
        var bid = outcome.Issued;
        book.Leases.Hear(bid.Lease, heard: outcome.Revision.Before is null ? bid.FullPrice : 0, outcome.CostChange);
        if (outcome.NewWins == 0 || now == 0)
            return;
        var deadline = bid.Deadlines.LossAt > 0 ? bid.Deadlines.LossAt : bid.Deadlines.ExpiresAt;
        book.Delays.Add(bid.Time, Math.Max(deadline, bid.BillDue), now, outcome.CostChange);
    }
}

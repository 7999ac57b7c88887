namespace BidOrleans.Engine.Ledgers;

/// <summary>
/// Stops waiting for bills that are overdue. A bill that a fault has held up gets as long as a lease would.
/// </summary>
internal sealed class BillCloser(CampaignStore campaign, LedgerWriter writer, Banker banker, SteadyClock clock)
{
    private Task closing = Task.CompletedTask;

    /// <summary>The ledger as it will stand once its overdue bills are closed, for those who only look.</summary>
    public LedgerState Preview(LedgerState ledger)
    {
        var now = clock.Now;
        var dueBy = banker.AllHeardBy(ledger, now);
        return ledger.Books.Accounts.Unbilled.IsDue(dueBy) ? ledger.Suppose(new BillsClosed(dueBy), now) : ledger;
    }

    /// <summary>It never throws, and callers share one write.</summary>
    public async Task CloseAsync()
    {
        if (
            closing.IsCompleted
            && campaign.LoadedLedger?.State is { } ledger
            && ledger.Books.Accounts.Unbilled.IsDue(clock.Now)
        )
        {
            closing = writer.CloseBillsAsync(banker.AllHeardBy(ledger, clock.Now));
        }

        await closing.Settled();
    }
}

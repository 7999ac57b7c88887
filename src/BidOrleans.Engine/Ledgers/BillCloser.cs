namespace BidOrleans.Engine.Ledgers;

/// <summary>
/// Stops waiting for bills that are overdue. A bill that a fault has held up gets as long as a lease would.
/// </summary>
internal sealed class BillCloser(CampaignStore campaign, LedgerWriter writer, Banker banker, SteadyClock clock)
{
    private Task closing = Task.CompletedTask;

    /// <summary>The ledger as it will stand once its overdue bills are closed, for those who only look.</summary>
    public LedgerState Preview(LedgerState ledger) =>
        Overdue(ledger) is { } due ? ledger.Suppose(due, clock.Now) : ledger;

    /// <summary>It never throws, and callers share one write.</summary>
    public async Task CloseAsync()
    {
        if (closing.IsCompleted && campaign.LoadedLedger?.State is { } ledger && Overdue(ledger) is not null)
            closing = writer.NoteAsync(latest => Overdue(latest) is { } due ? [due] : []);

        await closing.Settled();
    }

    private BillsClosed? Overdue(LedgerState ledger)
    {
        var (now, unbilled) = (clock.Now, ledger.Books.Accounts.Unbilled);
        if (unbilled.IsEmpty)
            return null;

        var closed = new BillsClosed(banker.AllHeardBy(ledger, now), ledger.NoticesAt(now).Waits);
        return unbilled.IsDue(closed.Due) ? closed : null;
    }
}

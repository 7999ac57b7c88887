namespace BidOrleans.Engine.Budgets;

/// <summary>
/// Leases a campaign's budget to its silos. This is the rule by which spend never passes a budget: a lease is granted
/// only from money that is neither spent nor leased, and it is in the log before any silo hears of it. An append names
/// the position that it expects, so a second activation cannot grant the same money.
/// </summary>
internal sealed class Banker(Holdings campaign, PacingKeeper pacing, RollCall rollCall, SteadyClock clock)
{
    /// <summary>
    /// One lease takes at most this share of what is free, so that the other silos get some, and a dead one holds
    /// little.
    /// </summary>
    private const double GreatestShare = 0.25;

    /// <summary>A bid's deadline is rounded up, and its notice takes a moment to reach the log.</summary>
    private const long NoticeSlack = 500;

    private readonly LapseGuard guard = new();

    public async Task<LeaseGrant> LeaseAsync(long incarnation, LeaseRequest request)
    {
        if ((await campaign.ReadStateAsync())?.Incarnation != incarnation)
            return new();
        var asked = clock.Now;
        try
        {
            return await campaign.UseLedgerAsync(ledger => LeaseAsync(ledger, request));
        }
        catch (StoreException)
        {
            guard.NoteTrouble(since: asked, clock.Now);
            throw;
        }
        finally
        {
            pacing.SaveSoon();
        }
    }

    /// <inheritdoc cref="IBookCalls.PreviewLeaseAsync"/>
    public async Task<LeaseGrant> PreviewAsync(bool isHeldOut, LeaseReport[] closed)
    {
        var ledger = await campaign.ReadLedgerAsync();
        if (campaign.State.Settings.Pacing is not { } terms)
            return new() { Free = double.PositiveInfinity };
        var now = clock.Now;
        var purse = terms.PurseOf(isHeldOut);
        var changes = Close(ledger.Books.Budget.Leases, closed);
        var whole = AccountsOf(terms.Budget, ledger, now, purse: default, changes);
        var pacer = pacing.Pacer;
        pacer.Follow(terms, now, whole);
        var pace = isHeldOut ? pacer.HeldOut.Pace : pacer.Shaded.Pace;
        var headroom = pacer.Headroom(purse, AccountsOf(terms.Budget, ledger, now, purse, changes));
        return Decide(terms.Budget, whole, headroom, new(), now) with
        {
            Multiplier = pace.Multiplier,
            Bands = pace.Bands,
        };
    }

    /// <summary>The money now, as it would stand once some leases were <paramref name="closed"/>.</summary>
    public Accounts AccountsOf(
        Budget budget,
        LedgerState ledger,
        long now,
        Purse purse = default,
        Dictionary<long, Lease>? closed = null
    )
    {
        var book = ledger.Books.Budget;
        var time = new BookTime(pacing.Pacer.DaysOf(budget), now, AllHeardBy(ledger, now));
        var live = book
            .Leases.All.Select(lease => closed?.GetValueOrDefault(lease.Id, lease) ?? lease)
            .Where(lease => guard.Holds(lease, now));
        var accounts = book.AccountsOf(budget, purse, time, ledger.Last.LiveSpend, live);
        var ofBids = accounts with
        {
            // An adjustment says nothing of what the next bids will cost.
            LifetimeSpend = accounts.LifetimeSpend - ledger.Books.Adjustments.Sum,
            Returns = book.Returns.Since == campaign.State.TargetSince ? accounts.Returns : default,
        };
        return ofBids
            .Holding(ledger.Books.Unbilled.HeldAt(now))
            .With(ledger.Books.Watch.At(now), budget, time.Days, now);
    }

    /// <inheritdoc cref="LapseGuard.AllHeardBy"/>
    public long AllHeardBy(LedgerState ledger, long now)
    {
        guard.NoteLedger(ledger, now);
        guard.NoteAttendance(rollCall.AttendanceAt(now), now);
        return guard.AllHeardBy(now);
    }

    private static Dictionary<long, Lease> Close(LeaseBook book, LeaseReport[] reports)
    {
        var closed = new Dictionary<long, Lease>();
        foreach (var report in reports)
        {
            if (book.Find(report.Id) is { IsClosed: false } lease)
                closed[lease.Id] = lease.Close(report.Used, report.ExpectedCost, report.UsedFor);
        }

        return closed;
    }

    private async Task<LeaseGrant> LeaseAsync(Ledger ledger, LeaseRequest request)
    {
        if (request.TroubleSince is { } since)
            guard.NoteTrouble(since, clock.Now);
        var demand = request.ToDemand();
        var grant = new LeaseGrant();

        var lapsedBy = guard.ForgetsBy(clock.Now);

        // This runs again if the log turns out to have moved on.
        Lease[] ChangesTo(LedgerState state)
        {
            var now = clock.Now;
            var changes = Close(state.Books.Budget.Leases, request.Closed);
            if (campaign.State.Settings.Pacing is not { } terms)
                return [.. changes.Values];
            // An append that seemed to fail may have landed, and its grant then stands.
            var isTaken = state.Books.Budget.Leases.Find(request.Id) is not null;
            if (isTaken && grant.Amount > 0)
                return [.. changes.Values];

            // The cap covers both arms of a holdout, and each is paced by its own part of the money.
            var purse = terms.PurseOf(Lease.IsOfHoldout(request.Id));
            var whole = AccountsOf(terms.Budget, state, now, purse: default, changes);
            var ofArm = purse == default ? whole : AccountsOf(terms.Budget, state, now, purse, changes);
            pacing.Follow(terms, now, whole);
            var pace = pacing.Pacer.Step(purse, now, demand, ofArm);
            demand = new();

            var wanted = isTaken || !terms.Budget.HasLimit ? request with { Wanted = 0 } : request;
            grant = Decide(terms.Budget, whole, pacing.Pacer.Headroom(purse, ofArm), wanted, now) with
            {
                Multiplier = pace.Multiplier,
                Bands = pace.Bands,
            };
            if (grant.Amount > 0)
                changes[request.Id] = LeaseOf(request, grant, now);
            return [.. changes.Values];
        }

        await ledger.NoteAsync(
            (state, batch) =>
                batch with
                {
                    Leases = ChangesTo(state),
                    Marks = new() { LapsedBy = lapsedBy },
                }
        );
        return grant;
    }

    private static LeaseGrant Decide(
        Budget budget,
        in Accounts accounts,
        double headroom,
        LeaseRequest request,
        long now
    )
    {
        var free = budget.Flight.Contains(now) ? accounts.FreeUnder(budget) : 0;
        var isAhead = free > 0 && headroom <= 0;
        var amount = Math.Min(request.Wanted, Math.Max(Math.Min(GreatestShare * free, headroom / 2), request.Needed));
        var period = budget.Daily is null ? budget.Flight : budget.Flight.Within(accounts.Day);
        return new()
        {
            Amount = free > 0 && !isAhead && amount <= free ? amount : 0,
            Free = free > 0 && !isAhead ? free : -1,
            IsAhead = isAhead,
            NotBefore = period.Start,
            Until = period.End,
            Life = request.Life,
        };
    }

    private static Lease LeaseOf(LeaseRequest request, LeaseGrant grant, long now)
    {
        var bidding = new Period(now, Math.Min(grant.Until, now + grant.Life));
        var slack = NoticeSlack + (request.NoticeTime / 1000);
        return new(request.Id, bidding, LapsesAt: bidding.End + request.NoticeTime + slack, grant.Amount);
    }
}

namespace BidOrleans.Engine.Budgets;

/// <summary>
/// Leases a campaign's budget to its silos. <see cref="Room"/> says what may be granted, and a lease is in the log
/// before any silo hears of it. An append names the position that it expects, so a second activation cannot grant the
/// same money.
/// </summary>
internal sealed class Banker(CampaignStore campaign, PacingKeeper pacing, RollCall rollCall, SteadyClock clock)
{
    /// <summary>A notice takes a moment to reach the log.</summary>
    private const long NoticeSlack = 500;

    private LapseGuard guard = new();

    public async Task<LeaseAnswer> LeaseAsync(long incarnation, LeaseRequest request)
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
    public async Task<LeaseAnswer> PreviewAsync(LeaseRequest request)
    {
        var ledger = await campaign.ReadLedgerAsync();
        if (campaign.State.Settings.Pacing is not { } terms)
            return new() { Grant = new() { Free = Money.Unlimited } };

        var now = clock.Now;
        var (share, ofCampaign, ofArm) = StatementsFor(request, terms, ledger, now);
        var pacer = pacing.Pacer.At(terms, now, ofCampaign);
        var room = pacer
            .RoomFor(share, ofCampaign, ofArm)
            .Within(FirstStake.RoomFor(request, ledger.Books.Accounts, pacer, now));
        var grant = room.Grant(request.Wanted, request.Needed, now);
        return LeaseAnswer.Of(grant, request.Id.IsHeldOut ? pacer.HeldOut.Pace : pacer.Shaded.Pace);
    }

    /// <summary>
    /// Starts the plans of a budget that has just been set, so that they do not wait for the first bid.
    /// </summary>
    public async Task AdoptTermsAsync()
    {
        if (campaign.Current?.Settings.Pacing is not { } wanted || wanted == pacing.Pacer.Terms)
            return;

        var ledger = await campaign.ReadLedgerAsync();
        if (campaign.State.Settings.Pacing is { } terms && LocalDays.FindZone(terms.Budget.TimeZone) is not null)
            pacing.Pacer.Follow(terms, clock.Now, StatementOf(terms.Budget, ledger, clock.Now));
    }

    public Statement StatementOf(Budget budget, LedgerState ledger, long now) =>
        Run(QueryOf(budget, ledger, now), ledger, arm: default);

    /// <inheritdoc cref="LapseGuard.AllHeardBy"/>
    public long AllHeardBy(LedgerState ledger, long now) => GuardAt(ledger, now).AllHeardBy(now);

    /// <summary>
    /// On a channel that has never won it is as yet unknown, and is taken to be at least a few seconds.
    /// </summary>
    private static long WaitOf(LeaseRequest request, NoticeReading notices)
    {
        const long FirstWait = 8000;
        return request.Channel is { } channel && notices.Find(channel) is { IsProven: true } known
            ? known.Wait.EndFor(bidTime: 0, request.StatedWait)
            : Math.Max(FirstWait, request.StatedWait);
    }

    private static bool IsAllHeard(LeaseRequest request, LedgerState ledger, long now) =>
        request.Channel is not { } channel || ledger.NoticesAt(now).Find(channel)?.HearsAll == true;

    private LapseGuard GuardAt(LedgerState ledger, long now) => guard.At(now, ledger, rollCall.AttendanceAt(now));

    private StatementQuery QueryOf(Budget budget, LedgerState ledger, long now)
    {
        var lapses = GuardAt(ledger, now);
        return new(budget.Limits, pacing.Pacer.DaysOf(budget), now)
        {
            HeardBy = lapses.AllHeardBy(now),
            Holds = lease => lapses.Holds(lease, now),
        };
    }

    /// <summary>The books hear of a new target only with their next batch.</summary>
    private Statement Run(StatementQuery query, LedgerState ledger, ArmShare arm)
    {
        var statement = query.Run(ledger.Books.Accounts, arm);
        return ledger.Books.Accounts.Returns.Since == campaign.State.TargetSince
            ? statement
            : statement with
            {
                Returns = default,
            };
    }

    /// <summary>The cap covers both arms of a holdout, and each arm is paced by its own part of the money.</summary>
    private (ArmShare Share, Statement OfCampaign, Statement OfArm) StatementsFor(
        LeaseRequest request,
        PacingTerms terms,
        LedgerState ledger,
        long now
    )
    {
        var share = terms.ShareOf(request.Id.IsHeldOut);
        var query = QueryOf(terms.Budget, ledger, now) with { Closing = request.Closed };
        var ofCampaign = Run(query, ledger, arm: default);
        return (share, ofCampaign, share == default ? ofCampaign : Run(query, ledger, share));
    }

    private async Task<LeaseAnswer> LeaseAsync(Ledger ledger, LeaseRequest request)
    {
        guard = GuardAt(ledger.State, clock.Now);
        if (request.TroubleSince is { } since)
            guard.NoteTrouble(since, clock.Now);
        var demand = request.Demand;
        var answer = new LeaseAnswer();
        var forgetsBy = guard.ForgetsBy(clock.Now);

        // This runs again if the log turns out to have moved on.
        LeaseGranted? Decide(LedgerState state)
        {
            // An append that seemed to fail may have landed, and its grant then stands.
            var isTaken = state.Books.Accounts.Leases.Find(request.Id) is not null;
            if (campaign.State.Settings.Pacing is not { } terms || (isTaken && answer.Grant.IsMade))
                return null;

            var now = clock.Now;
            var (share, ofCampaign, ofArm) = StatementsFor(request, terms, state, now);
            pacing.Follow(terms, now, ofCampaign);
            var wait = WaitOf(request, state.Books.Accounts.Notices.At(now));
            demand.NoticeTime = wait;
            var pace = pacing.Pacer.Step(share, now, demand, ofArm);
            demand = new();

            var wanted = isTaken || !terms.Budget.HasLimit ? Money.Zero : request.Wanted;
            var stake = FirstStake.RoomFor(request, state.Books.Accounts, pacing.Pacer, now);
            var grant = pacing.Pacer.RoomFor(share, ofCampaign, ofArm).Within(stake).Grant(wanted, request.Needed, now);
            answer = LeaseAnswer.Of(grant, pace) with { Wait = IsAllHeard(request, state, now) ? LocalDays.Day : wait };
            var lease = grant.ToLease(request.Id, now, request.Life, request.StatedWait + NoticeSlack);
            return grant.IsMade ? new(lease with { Channel = request.Channel }, grant.Amount) : null;
        }

        await ledger.NoteAsync(state =>
        {
            var open = request.Closed.Where(report =>
                state.Books.Accounts.Leases.Find(report.Id) is { IsClosed: false }
            );
            List<BookEvent> events = [.. open.Select(report => new LeaseClosed(report))];
            if (Decide(state) is { } granted)
                events.Add(granted);
            return events.Count == 0
                ? []
                : [.. events, new LeasesLapsed(forgetsBy, state.Books.Accounts.Notices.At(clock.Now).Waits)];
        });
        return answer;
    }
}

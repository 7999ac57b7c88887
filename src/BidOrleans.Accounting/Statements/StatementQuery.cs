namespace BidOrleans.Accounting;

/// <summary>What a budget allows.</summary>
/// <param name="Total">The most to spend on the bids since the flight's start.</param>
/// <param name="Daily">The most to spend on the bids of one day.</param>
/// <param name="Flight">When bids may be made.</param>
/// <param name="ReservesExpected">Whether a bid holds only what it is likely to cost, and not its whole price.</param>
internal readonly record struct SpendingLimits(double? Total, double? Daily, Period Flight, bool ReservesExpected);

/// <summary>Draws up a <see cref="Statement"/> from a campaign's accounts. It changes nothing in them.</summary>
/// <param name="Limits">The budget.</param>
/// <param name="Days">Those of the budget's time zone.</param>
/// <param name="Now">The time, in Unix milliseconds.</param>
internal sealed record StatementQuery(SpendingLimits Limits, LocalDays Days, long Now)
{
    /// <summary>Every notice that was sent by this time has come.</summary>
    public long HeardBy { get; init; } = Now;

    /// <summary>Whether a lease still holds its money, given when its bidding began and when it lapses.</summary>
    public Func<Period, bool> Holds { get; init; } = lease => Now < lease.End;

    /// <summary>Leases that are to be taken as closed.</summary>
    public LeaseReport[] Closing { get; init; } = [];

    public Statement Run(Accounts accounts, ArmShare arm = default)
    {
        var flight = new Period(Limits.Flight.Start, long.MaxValue);
        var today = Days.DayOf(Now);
        var yesterday = Days.DayBefore(Now);
        var notices = accounts.Notices.At(Now);
        var ofFlight = new Exposure(notices, HeardBy);
        var ofToday = new Exposure(notices, HeardBy);
        var reservedUntil = 0L;
        var leased = 0.0;

        void Count(in Lease lease)
        {
            var end = lease.EndUnder(notices.Waits);
            if (!arm.Holds(lease.Id) || !Holds(new(lease.Bidding.Start, end)))
                return;

            reservedUntil = Math.Max(reservedUntil, end);
            if (!lease.IsClosed)
            {
                leased +=
                    (double)lease.Balance.Reserved
                    * (1 - (notices.CurveOf(lease)?.HeardWithin(HeardBy - lease.Bidding.End) ?? 0));
            }

            if (lease.Bidding.End > flight.Start)
                ofFlight.Add(lease);
            if (Limits.Daily is not null && lease.Bidding.End > today.Start)
                ofToday.Add(lease);
        }

        foreach (ref readonly var lease in accounts.Leases.All)
        {
            if (!lease.IsClosed && ReportOf(lease.Id) is { } report)
                Count(lease.Close(report));
            else
                Count(lease);
        }

        var held = accounts.Unbilled.HeldAt(Now) + notices.Held;
        Balance BalanceOf(double? limit, Period bids) =>
            Balance
                .Of(limit is { } most ? Money.Of(most) : Money.Unlimited)
                .With(PostingKind.Charge, SpentIn(bids, accounts, arm))
                .With(PostingKind.Estimate, notices.UnconfirmedIn(bids))
                .With(PostingKind.Reserve, held);

        var ofBids = SpentIn(Period.Always, accounts, arm) - accounts.Totals.Sum.Adjustments;
        return new()
        {
            Total = ofFlight.AddTo(BalanceOf(Limits.Total, flight), 1 / arm.Share, Limits.ReservesExpected),
            Today = ofToday.AddTo(BalanceOf(Limits.Daily, today), 1 / arm.Share, Limits.ReservesExpected),
            Day = today,
            SpentYesterday = accounts.Spend.All.In(yesterday) + notices.UnconfirmedIn(yesterday),
            LifetimeSpend = (double)(ofBids + notices.UnconfirmedIn(Period.Always)),
            ReservedUntil = reservedUntil,
            Leased = leased / arm.Share,
            Freed = accounts.Leases.Freed,
            Returns = accounts.Returns.Of(arm),
        };
    }

    private static Money SpentIn(Period bids, Accounts accounts, ArmShare arm)
    {
        var spend = bids == Period.Always ? accounts.Campaign.Spent : accounts.Spend.All.In(bids);
        return arm.SpendOf(spend, accounts.Spend.HoldoutExcess.In(bids));
    }

    private LeaseReport? ReportOf(AccountId lease) =>
        Array.FindIndex(Closing, report => report.Id == lease) is >= 0 and var at ? Closing[at] : null;
}

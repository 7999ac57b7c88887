using BidOrleans.Learning.Pacing;

namespace BidOrleans.Learning;

/// <summary>
/// A <see cref="Bidder"/>'s budget and target. It keeps a campaign's accounts and pacer, and bids from leases as a silo
/// does. It only needs no call and no log to get one.
/// </summary>
internal sealed class BidderBudget
{
    private const int AuctionsPerStep = 16;

    private readonly Pacer pacer = new();
    private readonly Accounts accounts = new();
    private readonly OpenBids open = new();
    private Demand demand = new();
    private CostCeiling ceiling;
    private HeldLease? lease;
    private uint leases;
    private long now;

    /// <summary>The pacer takes its next step by this time, however few auctions have come.</summary>
    private long stepEnd;

    /// <summary>What the next lease is granted from, or null if money has moved since that was worked out.</summary>
    private Room? room;

    /// <summary>Null if there is neither a budget nor a target.</summary>
    public PacingTerms? Terms
    {
        get;
        set
        {
            if (value?.TargetReturn != field?.TargetReturn)
                accounts.Returns.Restart(since: 0);
            field = value;
            Pace = value is null ? Pace.None : Pace;
        }
    }

    public Budget? Budget => Terms?.Budget is { HasLimit: true } budget ? budget : null;

    /// <summary>How long a bid with no outcome holds its price, in milliseconds.</summary>
    public long NoticeTime { get; set; } = LocalDays.Day;

    public Pace Pace { get; set; } = Pace.None;

    /// <summary>Since the target was last changed.</summary>
    public double? Return => accounts.Returns.Shaded.Return;

    /// <summary>Moves to the time of the next auction, and returns whether that is within the flight.</summary>
    public bool MoveTo(long time)
    {
        now = Math.Max(now, time);
        if (Terms is not { } terms)
            return true;
        if (!terms.Budget.Flight.Contains(now))
            return false;

        if (
            demand.Auctions >= AuctionsPerStep
            || now >= stepEnd
            || terms != pacer.Terms
            || demand.NoticeTime != NoticeTime
        )
        {
            Step(terms);
        }

        return true;
    }

    /// <summary>Counts an auction, and returns whether its bid is to be made.</summary>
    public bool Fund(Claim claim, bool hasBid)
    {
        if (Terms is null)
            return hasBid;

        var price = claim.Price;
        var isWanted = hasBid && !claim.IsLongShot && !ceiling.Bars(price, Terms.Budget);
        var isFunded = isWanted && (Budget is null || Reserve(claim));
        demand.Add(claim, ceiling.ShareOf(price), isFunded);
        if (price > 0)
            ceiling.Note(price);
        return isFunded;
    }

    /// <summary>An outcome is taken to be that of the oldest open bid with its value and price.</summary>
    public void Settle(in Auction auction, double bid, bool won)
    {
        var found = open.Take(auction.Value, bid);
        if (found is null && !won)
            return;

        var (time, price) = (found?.Time ?? now, Money.Of(bid));
        var owed = won ? new Debt(Liability.Final, price) : new(Liability.None);
        var outcome = new BidOutcome(
            found?.Lease ?? new(Holder.Shaded),
            new(time),
            price,
            Money.Of(auction.Value),
            Before: default,
            owed
        );
        accounts.Hear(outcome);
        if (won && found is not null && Budget?.Reserve == Budget.Expected)
        {
            accounts.Notices.Hear(
                channel: default,
                time,
                time + NoticeTime,
                band: 0,
                new()
                {
                    Bids = 1,
                    Wins = 1,
                    Cost = bid,
                },
                now - time
            );
        }

        room = null;

        // A win that no lease paid for takes money that the one in hand may be counting on.
        if (found is null)
            Close();
    }

    public BudgetStatus? Status()
    {
        if (Budget is not { } budget)
            return null;

        var money = (QueryOf(budget) with { Closing = lease is null ? [] : [lease.Report()] }).Run(accounts);
        return (now > 0 ? pacer.At(Terms!, now, money) : pacer).StatusOf(budget, money);
    }

    private StatementQuery QueryOf(Budget budget) => new(budget.Limits, pacer.DaysOf(budget), now);

    private void Step(PacingTerms terms)
    {
        Close();
        var bookTerms = new BookTerms { FlightStart = terms.Budget.Flight.Start };
        accounts.Follow(bookTerms);
        accounts.Notices.Tidy(bookTerms, now);
        accounts.Lapse(now, waits: []);
        open.ForgetBefore(now - NoticeTime);

        var money = QueryOf(terms.Budget).Run(accounts);
        pacer.Follow(terms, now, money);
        Pace = pacer.Step(share: default, now, demand, money);
        demand = new() { NoticeTime = NoticeTime };
        room = RoomIn(money);
        stepEnd = Math.Min(money.Day.End, now + (pacer.Horizon / 100) + 1);
    }

    private Room RoomIn(Statement money) => pacer.RoomFor(share: default, money, money);

    private bool Reserve(in Claim claim)
    {
        var price = claim.Amount;
        var reading = new ClockReading(now, now);
        if (lease?.Covers(price, reading) != true)
            Renew(price, reading);
        if (lease?.Take(price, claim.ExpectedCost, reading) != true)
            return false;

        open.Add(new(claim.Value, claim.Bid, now, lease.Id));
        return true;
    }

    private void Renew(Money needed, ClockReading reading)
    {
        Close();
        room ??= RoomIn(QueryOf(Budget!).Run(accounts));
        if (room.Value.Grant(Money.Unlimited, Money.Max(needed, Money.Least), now) is not { IsMade: true } grant)
            return;

        var id = new AccountId(Holder.Shaded, ++leases);
        accounts.Open(grant.ToLease(id, now, stepEnd - now, NoticeTime + 1), grant.Amount);
        lease = new(id, grant, stepEnd - now, reading);
    }

    private void Close()
    {
        if (lease is null)
            return;

        accounts.Close(lease.Report());
        (lease, room) = (null, null);
    }
}

namespace BidOrleans.Learning.Pacing;

/// <summary>A <see cref="Bidder"/>'s budget. It leases money to itself, a few auctions at a time, as a campaign does to a silo.</summary>
internal sealed class LocalBudget
{
    private const int AuctionsPerLease = 16;

    private readonly Pacer pacer = new();
    private readonly BudgetBook book = new();

    /// <summary>The bids that wait for an outcome, by what it will say of them, and in the order that they were made.</summary>
    private readonly Dictionary<(double Value, double Bid), LinkedList<OpenBid>> open = [];
    private readonly LinkedList<OpenBid> byAge = [];
    private Demand demand;
    private Lease lease;
    private CostCeiling ceiling;
    private double free;
    private double headroom;
    private double lifetimeSpend;
    private double weight = 1;
    private long now;

    public Budget? Budget { get; set; }

    /// <summary>How long a bid with no outcome holds its price, in milliseconds.</summary>
    public long NoticeTime { get; set; } = LocalDays.Day;

    /// <summary>What a unit of spend counts as now.</summary>
    public double Multiplier => Budget is null ? 1 : pacer.Multiplier;

    /// <summary>Moves to the time of the next auction, and returns its multiplier; or null outside the flight.</summary>
    public double? MultiplierAt(long time)
    {
        now = Math.Max(now, time);
        if (Budget is not { } budget)
            return 1;
        if (!budget.Flight.Contains(now))
            return null;
        if (demand.Auctions >= AuctionsPerLease || now >= lease.Bidding.End || budget != pacer.Budget)
            Renew(budget);
        return pacer.Multiplier;
    }

    /// <summary>Counts the auction, and returns its bid if there is money for it.</summary>
    public Quote? Fund(in Auction auction, Quote? quote)
    {
        if (Budget is null)
            return quote;
        var price = quote?.Bid ?? 0;
        var claim = new Claim(auction.Value, price, price * (quote?.WinProbability ?? 0), weight);
        var isFunded = quote is not null && price <= free && headroom > 0 && !ceiling.Bars(price, Budget);
        demand = demand.With(claim, ceiling.ShareOf(price), isFunded);
        if (price > 0)
            ceiling.Note(price);
        if (!isFunded)
            return null;
        Reserve(auction, quote!.Value);
        return quote;
    }

    /// <summary>An outcome is taken to be that of the oldest open bid with its value and price.</summary>
    public void Settle(in Auction auction, double bid, bool won)
    {
        var cost = won ? bid : 0;
        var found = Budget is null ? null : open.GetValueOrDefault((auction.Value, bid))?.First!.Value;
        if (won)
        {
            lifetimeSpend += cost;
            book.Spend.Add(found?.Time ?? now, cost);
        }

        free -= cost;
        if (found is null)
            return;
        Forget(found);
        if (found.Lease != lease.Id)
        {
            book.Leases.Hear(found.Lease, bid, cost);
            free += found.Time >= pacer.DaysOf(Budget!).DayOf(now).Start ? bid : 0;
            return;
        }

        lease = lease with { Heard = lease.Heard + bid, Won = lease.Won + cost };
        free += bid;
        headroom += bid - cost;
    }

    public BudgetStatus? Status()
    {
        if (Budget is not { } budget)
            return null;
        Close();
        var accounts = AccountsOf(budget);
        if (now > 0)
            pacer.Follow(budget, now, accounts);
        return pacer.StatusOf(budget, accounts);
    }

    private Accounts AccountsOf(Budget budget) =>
        book.AccountsOf(
            budget,
            pacer.DaysOf(budget),
            now,
            lifetimeSpend,
            book.Leases.All.Where(held => now < held.LapsesAt)
        );

    private void Renew(Budget budget)
    {
        Close();
        book.Spend.FlightStart = budget.Flight.Start;
        book.Leases.DropLapsedBy(now);
        while (byAge.First?.Value is { } oldest && oldest.Time + NoticeTime < now)
            Forget(oldest);

        var accounts = AccountsOf(budget);
        pacer.Step(budget, now, demand, accounts);
        demand = default;
        weight = CostForecast.Weight(pacer.Multiplier);
        free = accounts.FreeUnder(budget);
        headroom = pacer.Headroom(accounts);
        lease = lease with { Bidding = new(now, Math.Min(accounts.Day.End, now + (pacer.Horizon / 100) + 1)) };
    }

    /// <summary>Enters the bids so far in the book. Later ones go under a new id.</summary>
    private void Close()
    {
        book.Leases.Put(lease);
        lease = new(lease.Id + 1, lease.Bidding, LapsesAt: 0, Amount: 0) { ExpectedCost = 0 };
    }

    private void Reserve(in Auction auction, Quote quote)
    {
        free -= quote.Bid;
        headroom -= quote.Bid;
        lease = lease with
        {
            Amount = lease.Amount + quote.Bid,
            ExpectedCost = lease.ExpectedCost + (quote.Bid * quote.WinProbability),
            LapsesAt = now + NoticeTime + 1,
        };
        var bid = new OpenBid((auction.Value, quote.Bid), now, lease.Id);
        if (!open.TryGetValue(bid.Key, out var alike))
            open[bid.Key] = alike = [];
        alike.AddLast(bid);
        bid.Place = byAge.AddLast(bid);
    }

    /// <summary>The bid is always the oldest of those like it.</summary>
    private void Forget(OpenBid bid)
    {
        byAge.Remove(bid.Place!);
        open[bid.Key].RemoveFirst();
        if (open[bid.Key].Count == 0)
            open.Remove(bid.Key);
    }

    private sealed record OpenBid((double Value, double Bid) Key, long Time, long Lease)
    {
        public LinkedListNode<OpenBid>? Place { get; set; }
    }
}

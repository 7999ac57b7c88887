namespace BidOrleans.Engine.Budgets;

/// <summary>What an <see cref="Allowance"/> says of a bid.</summary>
internal enum Funding
{
    Funded,

    /// <summary>A lease has been asked for, and the bid should be put again once it has come.</summary>
    Pending,

    /// <summary>The budget has no money that is neither spent nor reserved.</summary>
    Spent,

    /// <summary>Spend is as far ahead of its plan as it may be, or the bid is out of all scale.</summary>
    Paced,

    /// <summary>The campaign cannot be reached.</summary>
    CutOff,
}

/// <summary>
/// The money that one silo may bid for one campaign. Each bid takes its full price from a lease, and the next lease is
/// asked for when half of this one's money or time has gone, so a bid makes no call. A bid waits for one only after a
/// lull, in a sudden surge, or near the end of the budget.
/// </summary>
internal sealed class Allowance(CampaignKey campaign, long noticeTime, Surroundings silo)
{
    private const long ShortestLife = 1000;
    private const long LongestLife = 10_000;
    private const int MaxWaitingBids = 2000;

    /// <summary>A lease has room for at least this many bids like the last.</summary>
    private const int LeastBids = 16;

    /// <summary>From one lease to the next, the amount grows by at most this factor.</summary>
    private const double GreatestGrowth = 8;

    private static readonly TimeSpan SlowAnswer = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan RetryAfter = TimeSpan.FromMilliseconds(250);

    private readonly IBookCalls books = silo.Peers.Books(campaign.Id);
    private readonly Lock turn = new();
    private readonly List<LeaseReport> closed = [];
    private Budget? budget;
    private HeldLease? lease;
    private Demand demand;
    private CostCeiling ceiling;
    private Task asking = Task.CompletedTask;
    private Stamp askedAt;
    private long lastAnswerTook;
    private long? troubleSince;
    private int waitingBids;

    /// <summary>The full price of the bids that were wanted since the last request.</summary>
    private double wantedSinceAsk;
    private double lastPrice;

    /// <summary>The last request got no lease, and this is why, what was free then, and when it was answered.</summary>
    private (Funding Why, double Free, Stamp At)? refusal;

    public Pace Pace { get; private set; } = Pace.None;

    /// <summary>Reserves a bid's full price. A bid that is funded is also counted for the pacer, so that it takes the lock once.</summary>
    public Funding Reserve(Budget current, in Claim claim, Stamp now, out Reservation reservation)
    {
        reservation = default;
        var price = claim.Price;
        lock (turn)
        {
            Follow(current);
            if (ceiling.Bars(price, current))
                return Funding.Paced;
            lastPrice = price;
            if (lease?.Take(claim, now) == true)
            {
                reservation = new(lease.Id, now.Wall, price, claim.ExpectedCost);
                wantedSinceAsk += price;
                if (lease.IsHalfGone(now) && !IsBackingOff(now))
                    Renew(now, needed: price);
                Count(claim, isPlaced: true);
                return Funding.Funded;
            }

            if (StandingRefusal(price, now) is { } refused)
                return refused;
            if (!asking.IsCompleted && (waitingBids >= MaxWaitingBids || Since(askedAt, now) > SlowAnswer))
                return Funding.CutOff;
            if (asking.IsCompleted)
                Close();
            Renew(now, needed: price);
            return refusal?.Why == Funding.CutOff ? Funding.CutOff : Funding.Pending;
        }
    }

    /// <summary>Ends when the request that is under way has been answered, or is slow.</summary>
    public async Task WaitAsync()
    {
        Interlocked.Increment(ref waitingBids);
        await asking.SettledWithin(SlowAnswer, silo.Time);
        Interlocked.Decrement(ref waitingBids);
    }

    /// <summary>Counts, for the pacer, an auction that got no money.</summary>
    public void CountUnfunded(in Claim claim)
    {
        lock (turn)
            Count(claim, isPlaced: false);
    }

    /// <summary>Gives back what a funded bid does not need, because it has since been lowered to <paramref name="claim"/> or left out.</summary>
    public void Amend(in Reservation reservation, in Claim claim, bool isPlaced)
    {
        var placed = isPlaced ? claim : default;
        lock (turn)
        {
            demand = demand.Without(
                claim with
                {
                    ExpectedCost = reservation.ExpectedCost,
                },
                ceiling.ShareOf(reservation.Price)
            );
            Count(claim, isPlaced);
            if (lease?.Id == reservation.Lease)
                lease.GiveBack(reservation.Price - placed.Price, reservation.ExpectedCost - placed.ExpectedCost);
        }
    }

    /// <summary>Renews the lease while auctions come, and gives it back when they stop. Returns false when nothing is left to do.</summary>
    public bool Tend()
    {
        var now = silo.Clock.Read();
        lock (turn)
        {
            if (lease?.HasEnded(now) == true)
                Close();
            if (!asking.IsCompleted || IsBackingOff(now))
                return true;
            if (demand.Auctions > 0 && lease?.IsHalfGone(now) != false)
                Renew(now, needed: lastPrice);
            else if (closed.Count > 0 && lease is null)
                Send(now, wanted: 0, needed: 0);
            return lease is not null || !asking.IsCompleted;
        }
    }

    /// <summary>Gives back all that it holds, as the silo stops.</summary>
    public async Task ReturnAsync()
    {
        await asking.Settled();
        lock (turn)
        {
            Close();
            if (closed.Count > 0 && asking.IsCompleted)
                Send(silo.Clock.Read(), wanted: 0, needed: 0);
        }

        await asking.Settled();
    }

    private static TimeSpan Since(Stamp then, Stamp now) => TimeSpan.FromMilliseconds(now.Since(then));

    private void Count(in Claim claim, bool isPlaced)
    {
        demand = demand.With(claim, ceiling.ShareOf(claim.Price), isPlaced);
        if (claim.Price > 0)
            ceiling.Note(claim.Price);
    }

    private bool IsBackingOff(Stamp now) => refusal is { } refused && Since(refused.At, now) < RetryAfter;

    /// <summary>The last refusal, if it is too soon to ask again. A budget is not spent while this silo has money to give back.</summary>
    private Funding? StandingRefusal(double price, Stamp now)
    {
        if (refusal is not { } refused || price <= refused.Free || !IsBackingOff(now))
            return null;
        var hasMoneyToReturn = lease is not null || closed.Count > 0;
        return refused.Why != Funding.CutOff && hasMoneyToReturn ? null : refused.Why;
    }

    /// <summary>A lease under the old budget may be more than the new one allows.</summary>
    private void Follow(Budget current)
    {
        if (ReferenceEquals(current, budget))
            return;
        if (current != budget)
        {
            Close();
            refusal = null;
        }

        budget = current;
    }

    private void Close()
    {
        if (lease is not null)
            closed.Add(lease.Report());
        lease = null;
    }

    /// <summary>A lease holds its money until its last bid's time for a notice has passed, so it is short beside that time, and beside the flight.</summary>
    private long Life(Stamp now)
    {
        var flightLeft = (budget?.Flight.End ?? long.MaxValue) - now.Wall;
        var wanted = Math.Max(Math.Min(noticeTime / 8, flightLeft / 50), 4 * lastAnswerTook);
        return Math.Clamp(wanted, ShortestLife, LongestLife);
    }

    /// <summary>Asks for what the last rate of bidding would use in a lease's life.</summary>
    private void Renew(Stamp now, double needed)
    {
        if (!asking.IsCompleted)
            return;
        var growth = Math.Min(GreatestGrowth, (double)Life(now) / Math.Max(1, now.Since(askedAt)));
        Send(now, wanted: Math.Max(growth * wantedSinceAsk, Math.Max(LeastBids * needed, double.Epsilon)), needed);
    }

    private void Send(Stamp now, double wanted, double needed)
    {
        var request = new LeaseRequest
        {
            Id = (uint)silo.Random.NextInt64(1, uint.MaxValue),
            Wanted = wanted,
            Needed = needed,
            Life = Life(now),
            NoticeTime = noticeTime,
            Closed = [.. closed],
            Auctions = demand.Auctions,
            CostAtOne = demand.CostAtOne,
            UnpacedCost = demand.UnpacedCost,
            ExpectedCost = demand.ExpectedCost,
            Valued = demand.Valued,
            Octaves = demand.Octaves,
            TroubleSince = troubleSince,
        };
        demand = default;
        wantedSinceAsk = 0;
        askedAt = now;
        var askedUnder = budget;
        asking = silo.Workers.RunAsync(() => AskAsync(request, now, askedUnder));
    }

    private async Task AskAsync(LeaseRequest request, Stamp sent, Budget? askedUnder)
    {
        var answer = books.LeaseAsync(campaign.Incarnation, request);
        await answer.Settled();
        var now = silo.Clock.Read();
        lock (turn)
        {
            lastAnswerTook = now.Elapsed - sent.Elapsed;
            var isTroubled = !answer.IsCompletedSuccessfully || lastAnswerTook > SlowAnswer.TotalMilliseconds;
            troubleSince = isTroubled ? troubleSince ?? sent.Wall : null;
            if (answer.IsCompletedSuccessfully)
                Take(request, answer.Result, sent, now, isStale: askedUnder != budget);
            else
                Fail(request, now);
        }
    }

    private void Take(LeaseRequest request, LeaseGrant grant, Stamp sent, Stamp now, bool isStale)
    {
        closed.RemoveRange(0, request.Closed.Length);
        Pace = new(grant.Multiplier);
        var isRefused = request.Wanted > 0 && grant.Amount == 0 && !isStale;
        refusal = isRefused ? (grant.IsAhead ? Funding.Paced : Funding.Spent, grant.Free, now) : null;
        if (grant.Amount == 0)
            return;
        Close();
        lease = new(request.Id, grant, sent);
        if (isStale)
            Close();
    }

    /// <summary>The lease may have been granted all the same, so it is given back unused with the next request.</summary>
    private void Fail(LeaseRequest request, Stamp now)
    {
        const int MaxReports = 1000;
        refusal = (Funding.CutOff, Free: -1, now);
        if (request.Wanted > 0 && closed.Count < MaxReports)
            closed.Add(new(request.Id, Used: 0, ExpectedCost: 0, UsedFor: 0));
    }
}

/// <summary>A multiplier, and the weight that brings a cost under it to a multiplier of 1.</summary>
internal sealed record Pace(double Multiplier)
{
    public static Pace None { get; } = new(1);

    public double Weight { get; } = CostForecast.Weight(Multiplier);
}

/// <summary>The money that is set aside for one bid. The bid is dated by its <paramref name="Time"/>, so it is charged to the day that paid for it.</summary>
internal readonly record struct Reservation(uint Lease, long Time, double Price, double ExpectedCost);

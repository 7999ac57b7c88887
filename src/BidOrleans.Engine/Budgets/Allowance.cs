namespace BidOrleans.Engine.Budgets;

/// <summary>
/// The money and the pace with which one silo bids for one arm of a campaign. Each bid takes its full price from a
/// lease, and the next lease is asked for when half of this one's money or time has gone, so a bid makes no call. A bid
/// waits for one only after a lull, in a sudden surge, or near the end of the budget. With only a target, it asks for
/// the pace alone.
/// </summary>
internal sealed class Allowance(AllowanceKey key, Surroundings silo)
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

    private readonly IBookCalls books = silo.Peers.Books(key.Campaign.Id);
    private readonly Lock turn = new();
    private readonly List<LeaseReport> closed = [];
    private readonly DemandTally tally = new();
    private PacingTerms? terms;
    private bool hasPace;
    private HeldLease? lease;
    private Task asking = Task.CompletedTask;
    private ClockReading askedAt;
    private long lastAnswerTook;
    private long wait = key.StatedWait;
    private long? troubleSince;
    private int waitingBids;

    /// <summary>The full price of the bids that were wanted since the last request.</summary>
    private double wantedSinceAsk;
    private Money lastPrice;

    /// <summary>The last request got no lease, and this is why, what was free then, and when it was answered.</summary>
    private (Funding Why, Money? Free, ClockReading At)? refusal;

    public Pace Pace { get; private set; } = Pace.None;

    private bool NeedsMoney => terms?.Budget.HasLimit != false;

    /// <summary>
    /// Reserves a bid's full price. A bid that is funded is also counted for the pacer, so that it takes the lock once.
    /// </summary>
    public Funding Reserve(PacingTerms current, in Claim claim, ClockReading now, out Reservation reservation)
    {
        reservation = default;
        var price = claim.Price;
        var amount = claim.Amount;
        lock (turn)
        {
            Follow(current);
            if (!NeedsMoney)
                return AwaitsPace(now) ? Funding.Pending : Funding.Funded;
            if (tally.Bars(price, current.Budget))
                return Funding.Paced;
            lastPrice = amount;
            if (lease?.Take(amount, claim.ExpectedCost, now) == true)
            {
                reservation = new(lease.Id, now.Wall, claim.Bid, claim.Chance);
                wantedSinceAsk += price;
                if (lease.IsHalfGone(now) && !IsBackingOff(now))
                    Renew(now, needed: amount);
                tally.Add(claim, isPlaced: true);
                return Funding.Funded;
            }

            if (StandingRefusal(amount, now) is { } refused)
                return refused;
            if (!asking.IsCompleted && (waitingBids >= MaxWaitingBids || Since(askedAt, now) > SlowAnswer))
                return Funding.CutOff;
            if (asking.IsCompleted)
                Close();
            Renew(now, needed: amount);
            return refusal?.Why == Funding.CutOff ? Funding.CutOff : Funding.Pending;
        }
    }

    /// <summary>The pace of the next bid, or null if that bid would first wait for the campaign's answer.</summary>
    public Pace? StandingPace(PacingTerms current, ClockReading now)
    {
        lock (turn)
            return current == terms && (NeedsMoney ? lease?.HasEnded(now) == false : hasPace) ? Pace : null;
    }

    /// <summary>A request for no money, which gives back all that the next real one would.</summary>
    public LeaseRequest PreviewRequest()
    {
        lock (turn)
        {
            return new()
            {
                Id = AccountId.OfArm(key.IsHeldOut),
                Channel = key.Channel,
                Closed = lease is null ? [.. closed] : [.. closed, lease.Report()],
            };
        }
    }

    /// <summary>
    /// What <see cref="Reserve"/> would come to, given the campaign's <paramref name="next"/> answer.
    /// </summary>
    public Funding Preview(Budget budget, in Claim claim, ClockReading now, Grant next)
    {
        var amount = claim.Amount;
        lock (turn)
        {
            if (tally.Bars(claim.Price, budget))
                return Funding.Paced;
            var isCurrent = terms?.Budget == budget;
            if (isCurrent && lease?.Covers(amount, now) == true)
                return Funding.Funded;
            if (isCurrent && StandingRefusal(amount, now) is { } refused)
                return refused;
            if (amount <= next.Free)
                return Funding.Funded;
            return next.IsAhead ? Funding.Paced : Funding.Spent;
        }
    }

    /// <summary>Ends when the request that is under way has been answered, or is slow.</summary>
    public async Task WaitAsync()
    {
        Interlocked.Increment(ref waitingBids);
        await asking.SettledWithin(SlowAnswer, silo.Time);
        Interlocked.Decrement(ref waitingBids);
    }

    /// <summary>Counts, for the pacer, an auction that took no money from a lease.</summary>
    public void Count(PacingTerms current, in Claim claim, bool isPlaced)
    {
        lock (turn)
        {
            Follow(current);
            tally.Add(claim, isPlaced);
            if (!NeedsMoney && tally.IsNews && refusal is null)
                Renew(silo.Clock.Read(), needed: Money.Zero);
        }
    }

    /// <summary>
    /// Gives back what a funded bid does not need, because it has since been lowered to <paramref name="claim"/> or
    /// left out.
    /// </summary>
    public void Amend(in Reservation reservation, in Claim claim, bool isPlaced)
    {
        var placed = isPlaced ? claim : default;
        var reserved = claim with { Bid = reservation.Bid, Chance = reservation.Chance };
        lock (turn)
        {
            tally.Remove(reserved);
            tally.Add(claim, isPlaced);
            if (lease?.Id == reservation.Lease)
                lease.GiveBack(reserved.Amount - placed.Amount, reserved.ExpectedCost - placed.ExpectedCost);
        }
    }

    /// <summary>
    /// Renews the lease while auctions come, and gives it back when they stop. Returns false when nothing is left to
    /// do.
    /// </summary>
    public bool Tend()
    {
        var now = silo.Clock.Read();
        lock (turn)
        {
            if (lease?.HasEnded(now) == true)
                Close();
            if (!asking.IsCompleted || IsBackingOff(now))
                return true;
            if (tally.HasAuctions && lease?.IsHalfGone(now) != false)
                Renew(now, needed: lastPrice);
            else if (closed.Count > 0 && lease is null)
                Send(now, wanted: Money.Zero, needed: Money.Zero);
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
                Send(silo.Clock.Read(), wanted: Money.Zero, needed: Money.Zero);
        }

        await asking.Settled();
    }

    private static TimeSpan Since(ClockReading then, ClockReading now) => TimeSpan.FromMilliseconds(now.Since(then));

    /// <summary>
    /// A target holds up no bid for long. Until the campaign answers, bids are such that every win meets it.
    /// </summary>
    private bool AwaitsPace(ClockReading now)
    {
        if (hasPace)
            return false;
        if (refusal is null && (asking.IsCompleted || Since(askedAt, now) <= SlowAnswer))
        {
            Renew(now, needed: Money.Zero);
            return true;
        }

        hasPace = true;
        Pace = new(terms!.TargetReturn!.Value);
        return true;
    }

    private bool IsBackingOff(ClockReading now) => refusal is { } refused && Since(refused.At, now) < RetryAfter;

    /// <summary>
    /// The last refusal, if it is too soon to ask again. A budget is not spent while this silo has money to give back.
    /// </summary>
    private Funding? StandingRefusal(Money price, ClockReading now)
    {
        if (refusal is not { } refused || price <= refused.Free || !IsBackingOff(now))
            return null;
        var hasMoneyToReturn = lease is not null || closed.Count > 0;
        return refused.Why != Funding.CutOff && hasMoneyToReturn ? null : refused.Why;
    }

    /// <summary>A lease under the old terms may be more than the new ones allow.</summary>
    private void Follow(PacingTerms current)
    {
        if (ReferenceEquals(current, terms))
            return;
        if (current != terms)
        {
            Close();
            refusal = null;
            hasPace = false;
        }

        terms = current;
    }

    private void Close()
    {
        if (lease is not null)
            closed.Add(lease.Report());
        lease = null;
    }

    /// <summary>
    /// A lease holds its money until its last bid's time for a notice has passed, so it is short beside that time, and
    /// beside the flight.
    /// </summary>
    private long Life(ClockReading now)
    {
        var flightLeft = (terms?.Budget.Flight.End ?? long.MaxValue) - now.Wall;
        var wanted = Math.Max(Math.Min(wait / 8, flightLeft / 50), 4 * lastAnswerTook);
        return Math.Clamp(wanted, ShortestLife, LongestLife);
    }

    /// <summary>Asks for what the last rate of bidding would use in a lease's life.</summary>
    private void Renew(ClockReading now, Money needed)
    {
        if (!asking.IsCompleted)
            return;
        var growth = Math.Min(GreatestGrowth, (double)Life(now) / Math.Max(1, now.Since(askedAt)));
        var wanted = Money.Max(Money.Of(Math.Max(growth * wantedSinceAsk, LeastBids * (double)needed)), Money.Least);
        Send(now, NeedsMoney ? wanted : Money.Zero, needed);
    }

    private void Send(ClockReading now, Money wanted, Money needed)
    {
        var request = new LeaseRequest
        {
            Id = AccountId.OfArm(key.IsHeldOut, (uint)silo.Random.NextInt64(1, int.MaxValue)),
            Demand = tally.Take(),
            Channel = key.Channel,
            StatedWait = key.StatedWait,
            Wanted = wanted,
            Needed = needed,
            Life = Life(now),
            Closed = [.. closed],
            TroubleSince = troubleSince,
        };
        wantedSinceAsk = 0;
        askedAt = now;
        var askedUnder = terms;
        asking = silo.Workers.RunAsync(() => AskAsync(request, now, askedUnder));
    }

    private async Task AskAsync(LeaseRequest request, ClockReading sent, PacingTerms? askedUnder)
    {
        var answer = LeaseAnswer.DecodeAsync(books.LeaseAsync(key.Campaign.Incarnation, request.Encode()));
        await answer.Settled();
        var now = silo.Clock.Read();
        lock (turn)
        {
            lastAnswerTook = now.Elapsed - sent.Elapsed;
            var isTroubled = !answer.IsCompletedSuccessfully || lastAnswerTook > SlowAnswer.TotalMilliseconds;
            troubleSince = isTroubled ? troubleSince ?? sent.Wall : null;
            if (answer.IsCompletedSuccessfully)
                Take(request, answer.Result, sent, now, isStale: askedUnder != terms);
            else
                Fail(request, now);
        }
    }

    private void Take(LeaseRequest request, LeaseAnswer answer, ClockReading sent, ClockReading now, bool isStale)
    {
        var grant = answer.Grant;
        closed.RemoveRange(0, request.Closed.Length);
        Pace = answer.Pace;
        wait = answer.Wait;
        hasPace |= !isStale;
        var isRefused = request.Wanted > Money.Zero && !grant.IsMade && !isStale;
        refusal = isRefused ? (grant.IsAhead ? Funding.Paced : Funding.Spent, grant.Free, now) : null;
        if (!grant.IsMade)
            return;
        Close();
        lease = new(request.Id, grant, request.Life, sent);
        if (isStale)
            Close();
    }

    /// <summary>
    /// The lease may have been granted all the same, so it is given back unused with the next request.
    /// </summary>
    private void Fail(LeaseRequest request, ClockReading now)
    {
        const int MaxReports = 1000;
        refusal = (Funding.CutOff, Free: null, now);
        if (request.Wanted > Money.Zero && closed.Count < MaxReports)
            closed.Add(new(request.Id, Used: Money.Zero, ExpectedCost: 0, UsedFor: 0));
    }
}

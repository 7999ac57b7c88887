namespace BidOrleans.Simulator.World;

/// <summary>
/// An impression for sale. <paramref name="Luck"/> is for all that is left to chance about its notices.
/// </summary>
internal sealed record Lot(
    string Id,
    double Time,
    int Placement,
    double Value,
    double Floor,
    double PriceToBeat,
    ulong Luck
)
{
    public SaleTerms Terms { get; init; }

    public bool IsFirstPrice => Terms == SaleTerms.FirstPrice;

    /// <summary>The least bid that wins.</summary>
    public double MinToWin => Terms == SaleTerms.FixedPrice ? Floor : Math.Max(Floor, PriceToBeat);

    /// <summary>The same number from 0 to 1 each time that it is asked for the same purpose.</summary>
    public double ChanceFor(Purpose purpose) => SeededRandom.For((long)purpose, Luck).Next();
}

internal enum SaleTerms
{
    FirstPrice,
    SecondPrice,

    /// <summary>The floor is the agreed price, and there is no other buyer.</summary>
    FixedPrice,
}

internal enum Purpose
{
    Delay,
    Repeat,
    Fault,
    Baseline,
    LaterAuction,
    Media,
    Deal,
    Habit,
    Veto,
    Reach,
}

/// <summary>What one campaign was asked about one lot.</summary>
internal sealed record Ask(Account Account, Lot Lot, double Value)
{
    /// <summary>What the bidder would have bid by itself, which it sends with most auctions.</summary>
    public double? Baseline =>
        Lot.ChanceFor(Purpose.Baseline) is > 0.03 and var luck ? Math.Round(Value * (0.3 + (0.4 * luck)), 2) : null;

    public Terms[] PossibleTerms { get; } = Account.PossibleTerms;

    public List<Sale> Sales { get; } = Account.Sales;
}

/// <summary>What went to the exchange for it.</summary>
internal sealed record Placed(double Bid, bool HasTicket, bool IsFallback, string? Arm);

/// <summary>Holds one stream's auctions, bills the wins, and sends notices until they are acknowledged.</summary>
internal abstract class Exchange(Simulation run, StreamPlan plan, int number)
{
    private readonly Random random = new(SeedOf(run.Scenario.Seed, number));

    /// <summary>The seconds between tries of a notice that is refused. The manual allows ten.</summary>
    private readonly double retryPause = run.Scenario.Seed % 2 == 0 ? 1 : 7;
    private int lots;

    protected Simulation Run => run;

    protected StreamPlan Plan => plan;

    protected NoticeHabits Habits => (run.Now >= run.Scenario.BreaksAt ? plan.LaterHabits : null) ?? plan.Habits;

    public static Exchange Of(Simulation run, StreamPlan plan, int number) =>
        plan.Pages is null ? new PlainExchange(run, plan, number) : new OpenRtbExchange(run, plan, number);

    /// <summary>No auction waits for another, so a run and its twin see the same ones.</summary>
    public async Task RunAsync()
    {
        var scenario = run.Scenario;
        var time = run.Now;
        while (true)
        {
            var gap = plan.Batch / (plan.PerSecond * scenario.TrafficAt(time));
            time += gap * random.Between(0.2, 1.8);
            if (time >= scenario.Seconds)
                return;
            await run.Cluster.WaitAsync(Math.Max(0, time - run.Now));
            Lot[] batch = [.. Enumerable.Range(0, plan.Batch).Select(_ => DrawLot(time))];
            run.Track(HoldAsync(batch));
        }
    }

    protected abstract Task HoldAsync(Lot[] batch);

    protected Ask[] AsksFor(Lot lot)
    {
        var factor = IsSpoiled(Spoil.ValuesTooHigh) ? 1000 : 1;
        if (run.TakeSpoil(Spoil.OneValueInMicros))
            factor = 1_000_000;
        var accounts = plan
            .Campaigns.Select(campaign => run.Accounts[campaign.Id])
            .Where(account => !account.IsWithdrawn);
        return
        [
            .. accounts.Select(account => new Ask(account, lot, Math.Round(factor * account.Worth * lot.Value, 4))),
        ];
    }

    /// <summary>For the buyer's highest bid. Returns the sale, if it wins.</summary>
    protected Sale? Settle(Ask ask, Placed placed, double price, bool mayWin = true)
    {
        var lot = ask.Lot;
        if (IsSpoiled(Spoil.BlockedCreative))
            return null;
        run.NoteSurplus(ask, placed.Bid);
        if (placed.Bid < lot.MinToWin)
            return null;
        if (!mayWin)
        {
            ask.Account.Unshown.Add(placed.Bid * plan.SpendPerPrice);
            return null;
        }

        var sale = new Sale(lot.Time, run.Now, price * plan.SpendPerPrice, placed.HasTicket)
        {
            Value = ask.Value * plan.SpendPerPrice,
            Arm = placed.Arm,
            Exchange = plan.Exchange ?? plan.Pages?.Name,
        };
        sale.IsUnheard = sale.IsLate = IsLost(lot, won: true);
        ask.Sales.Add(sale);
        return sale;
    }

    /// <summary>The price to beat as a notice gives it, if it does.</summary>
    protected double? PriceToTell(Lot lot, bool won)
    {
        var isTold = plan.Told == Told.EveryPrice || (plan.Told == Told.PricesOfLosses && !won);
        return isTold ? lot.MinToWin * (run.IsSpoiled(Spoil.WrongPrices) ? 1000 : 1) : null;
    }

    protected bool IsLost(Lot lot, bool won) =>
        won
            ? lot.ChanceFor(Purpose.Reach) >= Habits.ShareOfWins
                || IsSpoiled(Spoil.LostWins)
                || (IsSpoiled(Spoil.MostWinsLost) && lot.ChanceFor(Purpose.Fault) < 0.8)
            : (plan.Told == Told.WinsOnly && lot.ChanceFor(Purpose.Reach) >= Habits.ShareOfLosses)
                || (run.IsSpoiled(Spoil.LostLosses) && lot.ChanceFor(Purpose.Fault) < 0.1);

    /// <summary>Sends a notice after its delay, and one time in ten again later.</summary>
    protected void Notify(Ask ask, Sale[] sales, Func<Task> send, bool isAtAuction = false)
    {
        var lot = ask.Lot;

        // The bound of an expected reserve rests on notices that are no slower than usual.
        var isSlowest = run.IsSpoiled(Spoil.FreeImpressions) && !ask.Account.ReservesExpected;
        var delay = isSlowest ? plan.SlowestNotice : plan.DelayAt(lot.ChanceFor(Purpose.Delay));
        if (isAtAuction && plan.SlowestWin is { } slowestWin)
            delay = slowestWin * (isSlowest ? 1 : lot.ChanceFor(Purpose.Delay));
        delay *= Habits.Slowness * (isAtAuction ? 1 : Habits.SlownessOfBills);
        if (run.IsSpoiled(Spoil.LateNotices) && lot.ChanceFor(Purpose.Fault) < 0.2)
        {
            delay += plan.SlowestNotice + (30 * lot.ChanceFor(Purpose.Delay));
            Array.ForEach(sales, sale => sale.IsLate = true);
        }

        run.Track(DeliverFirstAsync(ask, lot.Time + delay, sales, send));
        if (lot.ChanceFor(Purpose.Repeat) is < 0.1 and var again)
            run.Track(DeliverAsync(ask.Account, lot.Time + delay + (again * again * 3000), sales: [], send));
    }

    protected bool IsSpoiled(Spoil spoil) =>
        run.IsSpoiled(spoil) || (plan.Fault == spoil && run.Now >= run.Scenario.BreaksAt);

    private static int SeedOf(int seed, int stream) => (int)(SeededRandom.For(seed, (ulong)stream).NextBits() >> 33);

    private async Task DeliverFirstAsync(Ask ask, double at, Sale[] sales, Func<Task> send)
    {
        ask.Account.Undelivered.Add(ask.Lot.Time);
        await DeliverAsync(ask.Account, at, sales, send);
        ask.Account.Undelivered.Remove(ask.Lot.Time);
    }

    private async Task DeliverAsync(Account account, double at, Sale[] sales, Func<Task> send)
    {
        await run.Cluster.WaitAsync(Math.Max(0, at - run.Now));
        while (run.IsSpoiled(Spoil.HeldNotices))
        {
            Array.ForEach(sales, sale => sale.IsLate = true);
            await run.Cluster.WaitAsync(1);
        }

        await (plan.NeverRetries ? SendOnceAsync(send) : run.InsistAsync(send, retryPause));
        if (sales.Length > 0)
            account.Acknowledged.Add((run.Now, send));
    }

    /// <summary>
    /// A notice that is refused is left to the gateway, which has had its time once the faults are long over.
    /// </summary>
    private async Task SendOnceAsync(Func<Task> send)
    {
        var sending = send();
        await sending.Settled();
        if (!sending.IsCompletedSuccessfully)
        {
            await run.UntilChangesAreInForceAsync();
            await run.Cluster.WaitAsync(30);
        }
    }

    private Lot DrawLot(double time)
    {
        var prices = run.Scenario.Prices;
        var unit = IsSpoiled(Spoil.AllInMicros) ? 1e6 : 1;
        var placement = random.Next(prices.Placements.Length);
        var floor = random.Happens(0.3) ? Math.Round(prices.Unit * random.Between(0.1, 0.4), 3) : 0;
        var terms =
            plan.Pages is null || plan.SellsBannersAtFirstPrice || random.Happens(0.88)
                ? SaleTerms.FirstPrice
                : random.OneOf(SaleTerms.SecondPrice, SaleTerms.FixedPrice);
        if (terms != SaleTerms.FirstPrice)
            floor = Math.Round(prices.Unit * (terms == SaleTerms.FixedPrice ? 0.5 : 0.1), 2);
        var price = prices.DrawPrice(placement, time, random);
        var id = run.IsSpoiled(Spoil.OneRequestId) ? "same" : $"{number}-{++lots}";
        return new(
            id,
            time,
            placement,
            unit * prices.DrawValue(random),
            unit * floor,
            run.IsSpoiled(Spoil.FreeImpressions) ? 0 : unit * price,
            (ulong)random.NextInt64()
        )
        {
            Terms = terms,
        };
    }
}

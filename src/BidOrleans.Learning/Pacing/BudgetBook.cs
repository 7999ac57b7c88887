using System.Runtime.InteropServices;
using BidOrleans.Learning.Watching;

namespace BidOrleans.Learning.Pacing;

/// <summary>What a campaign has spent, and what it may yet have to pay.</summary>
internal sealed class BudgetBook
{
    public SpendHistory Spend { get; } = new();

    public LeaseBook Leases { get; } = new();

    public void Read(BinaryReader reader)
    {
        Spend.Read(reader);
        Leases.Read(reader);
    }

    public void Write(BinaryWriter writer)
    {
        Spend.Write(writer);
        Leases.Write(writer);
    }

    /// <param name="budget">Says which spend counts.</param>
    /// <param name="days">The days of its time zone.</param>
    /// <param name="now">The time.</param>
    /// <param name="lifetimeSpend">All that the campaign has ever spent.</param>
    /// <param name="live">The leases that still hold their money.</param>
    public Accounts AccountsOf(Budget budget, LocalDays days, long now, double lifetimeSpend, IEnumerable<Lease> live)
    {
        var sinceStart = new Period(budget.Flight.Start, long.MaxValue);
        var today = days.DayOf(now);
        var ofFlight = default(Exposure);
        var ofToday = default(Exposure);
        var reservedUntil = 0L;
        var leased = 0.0;
        foreach (var lease in live)
        {
            reservedUntil = Math.Max(reservedUntil, lease.LapsesAt);
            leased += lease.IsClosed ? 0 : lease.Reserved;
            if (lease.Bidding.End > sinceStart.Start)
                ofFlight.Add(lease);
            if (lease.Bidding.End > today.Start)
                ofToday.Add(lease);
        }

        return new()
        {
            Total = ofFlight.With(spent: budget.Start is null ? lifetimeSpend : Spend.In(sinceStart)),
            Today = ofToday.With(spent: Spend.In(today)),
            Day = today,
            SpentYesterday = Spend.In(days.DayBefore(now)),
            LifetimeSpend = lifetimeSpend,
            ReservedUntil = reservedUntil,
            Leased = leased,
        };
    }

    private struct Exposure
    {
        private double reserved;
        private double expectedOfUnheard;
        private double expectedLessWon;

        public void Add(in Lease lease)
        {
            reserved += lease.Reserved;
            if (!lease.IsClosed || lease.Reserved == 0)
                return;
            expectedOfUnheard += lease.ExpectedCost * lease.Reserved / lease.Amount;
            expectedLessWon += lease.ExpectedCost - lease.Won;
        }

        /// <summary>Where losses are reported, the first estimate of what is still to come is the better; where they are not, the second.</summary>
        public readonly Account With(double spent) =>
            new(spent, reserved, InFlight: Math.Clamp(expectedLessWon, 0, expectedOfUnheard));
    }
}

/// <summary>The money of one limit. Stored as it lies in memory.</summary>
/// <param name="Spent">The cost of the wins.</param>
/// <param name="Reserved">The most that notices still to come can add.</param>
/// <param name="InFlight">What the model expects them to add.</param>
internal readonly record struct Account(double Spent, double Reserved, double InFlight)
{
    /// <summary>A hair is kept back, so that the user's own sum, in another order, is within the limit too.</summary>
    public double FreeUnder(double? limit) =>
        limit is { } most ? Math.Max(0, (most * (1 - 1e-9)) - Spent - Reserved) : double.PositiveInfinity;
}

/// <summary>A budget's money at one moment. Stored as it lies in memory.</summary>
internal readonly record struct Accounts
{
    public Account Total { get; init; }

    public Account Today { get; init; }

    /// <summary>The day that <see cref="Today"/> is of.</summary>
    public Period Day { get; init; }

    public double SpentYesterday { get; init; }

    public double LifetimeSpend { get; init; }

    /// <summary>When the last lease lapses.</summary>
    public long ReservedUntil { get; init; }

    /// <summary>The money in leases that are still being bid from. Nothing is known yet of what it will buy.</summary>
    public double Leased { get; init; }

    /// <summary>The part of the total's spend that is only an estimate.</summary>
    public double UnconfirmedInTotal { get; init; }

    public double UnconfirmedToday { get; init; }

    public Accounts Holding(double amount) =>
        this with
        {
            Total = Total with { Reserved = Total.Reserved + amount },
            Today = Today with { Reserved = Today.Reserved + amount },
        };

    /// <summary>With wins that went unreported counted as spent, and those that may have as reserved.</summary>
    public Accounts With(WinWatch watch, Budget budget, LocalDays days, long now)
    {
        var inTotal = watch.UnconfirmedIn(Period.Always with { Start = budget.Flight.Start });
        var today = watch.UnconfirmedIn(Day);
        var held = Holding(watch.Suspected(now) ?? 0);
        return held with
        {
            Total = held.Total with { Spent = Total.Spent + inTotal },
            Today = held.Today with { Spent = Today.Spent + today },
            SpentYesterday = SpentYesterday + watch.UnconfirmedIn(days.DayBefore(now)),
            LifetimeSpend = LifetimeSpend + watch.UnconfirmedIn(Period.Always),
            UnconfirmedInTotal = inTotal,
            UnconfirmedToday = today,
        };
    }

    /// <summary>Reads them as they lay in memory. An older release wrote fewer.</summary>
    public static Accounts Decode(byte[] bytes)
    {
        var accounts = default(Accounts);
        bytes.CopyTo(MemoryMarshal.AsBytes(new Span<Accounts>(ref accounts)));
        return accounts;
    }

    /// <summary>What can be leased with no risk of passing either limit.</summary>
    public double FreeUnder(Budget budget) => Math.Min(Total.FreeUnder(budget.Total), Today.FreeUnder(budget.Daily));

    /// <summary>The same accounts later on, if nothing has happened since.</summary>
    public Accounts At(long now, LocalDays days)
    {
        var later =
            now < ReservedUntil ? this : this with { Total = new(Total.Spent, 0, 0), Today = new(Today.Spent, 0, 0) };
        if (Day.Contains(now))
            return later;
        return later with
        {
            Today = default,
            UnconfirmedToday = 0,
            Day = days.DayOf(now),
            SpentYesterday = days.DayBefore(now) == Day ? Today.Spent : 0,
        };
    }
}

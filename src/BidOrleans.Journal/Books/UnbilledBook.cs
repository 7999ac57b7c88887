using System.Runtime.InteropServices;
using BidOrleans.Learning.Pacing;

namespace BidOrleans.Journal;

/// <summary>
/// The money of the bids that await a bill, summed by when it is due. A win whose bill can no longer come was never
/// shown, and is released. An exchange that has hardly billed may not send bills at all, so its wins are left to stand.
/// </summary>
internal sealed class UnbilledBook
{
    /// <summary>
    /// An exchange's first bill is waited for until this many of its wins, or of these sums, are overdue.
    /// </summary>
    private const int PatienceWins = 50;

    /// <summary>
    /// An exchange is believed to bill once no more of its wins than this wait for each that it has billed.
    /// </summary>
    private const int UnbilledPerBill = 5;

    private readonly Dictionary<(int Exchange, long Due, long Quarter), Unbilled> waiting = [];
    private Biller[] billers = new Biller[ExchangeNumber.Greatest + 1];

    public void Read(BinaryReader reader)
    {
        foreach (var unbilled in reader.ReadArray<Unbilled>())
            waiting[unbilled.Key] = unbilled with { Exchange = unbilled.Exchange & ExchangeNumber.Greatest };
        if (reader.ReadArray<Biller>() is { Length: ExchangeNumber.Greatest + 1 } stored)
            billers = stored;
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray<Unbilled>([.. waiting.Values]);
        writer.WriteArray(Array.TrueForAll(billers, biller => biller == default) ? [] : billers);
    }

    public bool HasBilled(byte exchange) => billers[exchange].HasBilled;

    public bool HasReleased(in IssuedBid bid) => bid.BillDue <= billers[bid.Exchange].ReleasedTo;

    public bool HasLetStand(in IssuedBid bid) => bid.BillDue <= billers[bid.Exchange].StandsTo;

    /// <summary>The full price of the lost bids that may yet be billed.</summary>
    public double HeldAt(long now) =>
        waiting.Count == 0 ? 0 : Math.Max(0, waiting.Values.Sum(sum => sum.Due > now ? sum.Held : 0));

    public void Add(in LogRecord record)
    {
        var bid = record.Issued;
        if (bid.Deadlines.BillWait == 0)
            return;
        if (
            record is { Kind: OutcomeKind.Win, Heard.AwaitsBill: false, Revision.AwaitedBill: true }
            && !HasBilled(bid.Exchange)
        )
        {
            CountBill(bid.Exchange);
        }

        if (record.Revision.IsPastBilling)
            return;
        if (record.Revision.AwaitedBill)
            Enter(bid, record.Revision.Before == OutcomeKind.Win, record.Revision.EarlierBid ?? 0, sign: -1);
        if (record.Heard.AwaitsBill)
            Enter(bid, record.Kind == OutcomeKind.Win, record.Cost, sign: 1);
    }

    /// <summary>Whether <see cref="CloseUntil"/> would change anything.</summary>
    public bool IsDue(long now) => waiting.Count > 0 && Closing(now).Count > 0;

    /// <summary>The totals without the wins that <see cref="CloseUntil"/> would release.</summary>
    public Totals Released(Totals totals, long now) =>
        Closing(now)
            .Where(sum => billers[sum.Exchange].HasBilled)
            .Aggregate(totals, (left, sum) =>
                left with
                {
                    Wins = left.Wins - sum.Wins,
                    Spend = left.Spend - sum.Cost,
                    Surplus = left.Surplus - (sum.Value - sum.Cost),
                }
            );

    /// <summary><paramref name="release"/> takes the time and the exchange of some bids, and their wins.</summary>
    public void CloseUntil(long now, Action<long, int, Returns> release)
    {
        foreach (var sum in Closing(now))
        {
            waiting.Remove(sum.Key);
            ref var biller = ref billers[sum.Exchange];
            biller = biller.HasBilled
                ? biller with
                {
                    ReleasedTo = Math.Max(biller.ReleasedTo, now),
                }
                : biller with
                {
                    StandsTo = now,
                    Bills = 0,
                };
            if (biller.HasBilled && sum.Wins > 0)
                release(sum.Time, sum.Exchange, new(sum.Wins, sum.Value, sum.Cost));
        }
    }

    /// <summary>A stray bill, or a forged one, does not show that an exchange bills.</summary>
    private void CountBill(byte exchange)
    {
        var bills = billers[exchange].Bills + 1;
        var unbilled = waiting.Values.Where(sum => sum.Exchange == exchange).Sum(sum => sum.Wins);
        billers[exchange] = billers[exchange] with { Bills = bills, HasBilled = unbilled <= UnbilledPerBill * bills };
    }

    private List<Unbilled> Closing(long now) =>
        [
            .. waiting
                .Values.Where(sum => sum.Due <= now)
                .GroupBy(sum => sum.Exchange)
                .Where(overdue =>
                    billers[overdue.Key].HasBilled || overdue.Sum(sum => Math.Max(1, sum.Wins)) > PatienceWins
                )
                .SelectMany(overdue => overdue)
                .OrderBy(sum => sum.Key),
        ];

    private void Enter(in IssuedBid bid, bool isWin, double price, int sign)
    {
        var fresh = new Unbilled
        {
            Exchange = bid.Exchange,
            Due = bid.BillDue,
            Time = bid.Time,
        };
        ref var sum = ref CollectionsMarshal.GetValueRefOrAddDefault(waiting, fresh.Key, out var exists);
        sum = exists ? sum : fresh;
        var money = sign * bid.SpendPerPrice;
        sum = isWin
            ? sum with
            {
                Wins = sum.Wins + sign,
                Cost = sum.Cost + (money * price),
                Value = sum.Value + (money * bid.Auction.Value),
            }
            : sum with
            {
                Held = sum.Held + (money * bid.Price),
            };
    }

    /// <summary>
    /// Some bids of one exchange and one quarter of an hour, whose bills are due together. Stored as it lies in memory.
    /// </summary>
    private readonly record struct Unbilled(
        int Exchange,
        int Wins,
        long Due,
        long Time,
        double Cost,
        double Value,
        double Held
    )
    {
        public (int Exchange, long Due, long Quarter) Key => (Exchange, Due, Time / LocalDays.QuarterHour);
    }

    /// <summary>
    /// The wins that were due by <paramref name="StandsTo"/> stand, and the later ones by <paramref name="ReleasedTo"/>
    /// were released. Stored as it lies in memory.
    /// </summary>
    private readonly record struct Biller(long StandsTo, long ReleasedTo, int Bills, bool HasBilled);
}

namespace BidOrleans.Accounting;

/// <summary>
/// The view of the postings that await a bill, summed by when it is due. A win whose bill can no longer come was never
/// shown, so its charge is taken back. An exchange that has hardly billed may not send bills at all, so its charges
/// stand.
/// </summary>
[ProtoContract]
internal sealed class UnbilledBook : IView
{
    /// <summary>
    /// An exchange's first bill is waited for until this many of its wins, or of these sums, are overdue.
    /// </summary>
    private const int PatienceWins = 50;

    /// <summary>
    /// An exchange is believed to bill once no more of its wins than this wait for each that it has billed.
    /// </summary>
    private const int UnbilledPerBill = 5;

    private Dictionary<(Holder Holder, BidLabel Bids), Unbilled> waiting = [];

    [ProtoMember(1)]
    public Dictionary<byte, Biller> Billers { get; init; } = [];

    [ProtoMember(2)]
    internal Unbilled[] Waiting
    {
        get => [.. InOrder(waiting.Values)];
        set => waiting = value.ToDictionary(sum => KeyOf(sum.Holder, sum.Bids));
    }

    public bool IsEmpty => waiting.Count == 0;

    public bool HasBilled(byte exchange) => Billers.GetValueOrDefault(exchange).HasBilled;

    public bool HasReleased(byte exchange, long billDue) => billDue <= Billers.GetValueOrDefault(exchange).ReleasedTo;

    public bool HasLetStand(byte exchange, long billDue) => billDue <= Billers.GetValueOrDefault(exchange).StandsTo;

    /// <summary>What is reserved for lost bids that may yet be billed.</summary>
    public Money HeldAt(long now)
    {
        var held = Money.Zero;
        foreach (var sum in waiting.Values)
            held += sum.Bids.BillDue > now ? sum.Held : Money.Zero;
        return held;
    }

    public Money HeldFor(in Posting posting) =>
        waiting.GetValueOrDefault(KeyOf(posting.Account.Holder, posting.Bid)).Held;

    public void Add(in Posting posting)
    {
        if (!posting.AwaitsBill)
            return;

        var key = KeyOf(posting.Account.Holder, posting.Bid);
        var sum = waiting.GetValueOrDefault(key, new() { Holder = key.Holder, Bids = posting.Bid });
        waiting[key] = posting.Kind switch
        {
            PostingKind.Reserve => sum with { Held = sum.Held + posting.Amount },
            PostingKind.Release => sum with { Held = sum.Held - posting.Amount },
            _ => sum with
            {
                Purchases = sum.Purchases + posting.Purchases,
                SquaredSurplus = sum.SquaredSurplus + posting.SquaredSurplus,
            },
        };
    }

    /// <summary>One stray or forged bill does not show that an exchange bills.</summary>
    public void NoteBill(byte exchange)
    {
        if (HasBilled(exchange))
            return;

        var biller = Billers.GetValueOrDefault(exchange);
        var bills = biller.Bills + 1;
        var unbilled = waiting.Values.Where(sum => sum.Bids.Exchange == exchange).Sum(sum => sum.Purchases.Wins);
        Billers[exchange] = biller with { Bills = bills, HasBilled = unbilled <= UnbilledPerBill * bills };
    }

    /// <summary>Whether <see cref="Close"/> would change anything.</summary>
    public bool IsDue(BillsDue due) => waiting.Count > 0 && Overdue(due).Count > 0;

    /// <summary>Gives the postings that <see cref="Close"/> would make, and changes nothing itself.</summary>
    public void PostOverdue(BillsDue due, IView view) => Overdue(due).ForEach(sum => PostClosing(sum, view));

    public void Close(BillsDue due, IView accounts)
    {
        foreach (var sum in Overdue(due))
        {
            PostClosing(sum, accounts);
            waiting.Remove(KeyOf(sum.Holder, sum.Bids));
            var biller = Billers.GetValueOrDefault(sum.Bids.Exchange);
            Billers[sum.Bids.Exchange] = biller.HasBilled
                ? biller with
                {
                    ReleasedTo = Math.Max(biller.ReleasedTo, due.LastOf(sum.Bids)),
                }
                : biller with
                {
                    StandsTo = due.LastOf(sum.Bids),
                    Bills = 0,
                };
        }
    }

    /// <summary>Bids of one quarter of an hour fall on the same day in every time zone.</summary>
    private static (Holder Holder, BidLabel Bids) KeyOf(Holder holder, in BidLabel bid) =>
        (holder, bid with { Time = bid.Time / LocalDays.QuarterHour });

    private static IEnumerable<Unbilled> InOrder(IEnumerable<Unbilled> sums) =>
        sums.OrderBy(sum =>
            (sum.Bids.Exchange, sum.Bids.BillDue, sum.Bids.Time, sum.Holder, sum.Bids.Arm, sum.Bids.ChanceOfArm)
        );

    private void PostClosing(in Unbilled sum, IView view)
    {
        if (sum.Held != Money.Zero)
            view.Add(new(PostingKind.Release, new(sum.Holder), sum.Held) { Bid = sum.Bids, AwaitsBill = true });
        if (!HasBilled(sum.Bids.Exchange) || sum.Purchases == default)
            return;

        // A sum is negative if a bill took back a win that was entered under another label, such as one with no arm.
        // The two sums close together and cancel out, so this one must not add the win to an arm again.
        view.Add(
            new(PostingKind.Charge, new(sum.Holder), -sum.Purchases.Spend)
            {
                Bid = sum.Purchases.Wins < 0 ? sum.Bids with { Arm = Arm.None } : sum.Bids,
                Wins = -sum.Purchases.Wins,
                Value = -sum.Purchases.Value,
                SquaredSurplus = -sum.SquaredSurplus,
            }
        );
    }

    private List<Unbilled> Overdue(BillsDue due) =>
        [
            .. InOrder(waiting.Values.Where(sum => due.Includes(sum.Bids)))
                .GroupBy(sum => sum.Bids.Exchange)
                .Where(overdue =>
                    HasBilled(overdue.Key) || overdue.Sum(sum => Math.Max(1, sum.Purchases.Wins)) > PatienceWins
                )
                .SelectMany(overdue => overdue),
        ];

    /// <summary>Like bids whose bills are due together. The label is that of the first.</summary>
    [ProtoContract]
    internal readonly record struct Unbilled(
        [property: ProtoMember(1)] Holder Holder,
        [property: ProtoMember(2)] BidLabel Bids,
        [property: ProtoMember(3)] Purchases Purchases,
        [property: ProtoMember(4)] double SquaredSurplus,
        [property: ProtoMember(5)] Money Held
    );
}

/// <summary>What is known of one exchange's bills.</summary>
/// <param name="StandsTo">The charges whose bills were due by this time stand without them.</param>
/// <param name="ReleasedTo">Later charges whose bills were due by this time were taken back.</param>
/// <param name="Bills">How many bills it has sent, until it is believed to bill.</param>
/// <param name="HasBilled">Whether it is believed to bill.</param>
[ProtoContract]
internal readonly record struct Biller(
    [property: ProtoMember(1)] long StandsTo,
    [property: ProtoMember(2)] long ReleasedTo,
    [property: ProtoMember(3)] int Bills,
    [property: ProtoMember(4)] bool HasBilled
);

using System.Runtime.InteropServices;

namespace BidOrleans.Journal;

/// <summary>A campaign's adjustments: the latest whole, and of the others enough to know a repeat.</summary>
[ProtoContract]
internal sealed class AdjustmentBook
{
    public const int MaxKept = 1000;
    public const int MaxMade = 100_000;

    private long? invoicedTo;

    /// <summary>Oldest first.</summary>
    [ProtoMember(1)]
    public List<SpendAdjusted> Kept { get; init; } = [];

    /// <summary>
    /// Earlier releases forgot old ids, so an adjustment that is dated by this time might repeat one.
    /// </summary>
    [ProtoMember(2)]
    public long ForgottenTo { get; init; }

    /// <summary>The amounts of the older ones, by a hash of their ids.</summary>
    [ProtoMember(3)]
    public Dictionary<ulong, double> Older { get; init; } = [];

    public bool IsFull => Kept.Count + Older.Count >= MaxMade;

    public SpendAdjusted? Find(string id) => Kept.Find(adjustment => adjustment.Id == id);

    /// <summary>The amount of the adjustment with an id, or null if none has been made.</summary>
    public double? AmountOf(string id) =>
        Find(id)?.Amount ?? (Older.TryGetValue(SeededRandom.KeyOf(id), out var amount) ? amount : null);

    /// <summary>Of those that are dated in a period: all of them, or one exchange's.</summary>
    public double SumIn(Period period, byte? exchange) =>
        Kept.Where(kept => period.Contains(kept.Time) && (exchange is null || kept.Exchange == exchange))
            .Sum(kept => kept.Amount);

    public void Add(SpendAdjusted adjustment)
    {
        Kept.Add(adjustment);
        invoicedTo = null;
        if (Kept.Count <= MaxKept)
            return;

        Older[SeededRandom.KeyOf(Kept[0].Id)] = Kept[0].Amount;
        Kept.RemoveAt(0);
    }

    public void Match(string id, Money cost)
    {
        var at = Kept.FindIndex(adjustment => adjustment.Id == id);
        Kept[at] = Kept[at] with { Matched = Kept[at].Matched + cost };
    }

    /// <summary>
    /// The events that keep some new records' wins from counting again, where an invoice has booked them.
    /// </summary>
    public BookEvent[] MatchesOf(List<LogRecord> records)
    {
        invoicedTo ??= Kept.Where(kept => kept.Settles).Max(kept => (long?)kept.Time) ?? 0;
        Dictionary<SpendAdjusted, Money>? costs = null;
        foreach (ref readonly var record in CollectionsMarshal.AsSpan(records))
        {
            if (record.Issued.Time > invoicedTo || record.Kind != OutcomeKind.Win)
                continue;
            if (record.ToOutcome() is { IsNewCharge: true } win && InvoiceOf(win.Bid) is { } invoice)
                (costs ??= [])[invoice] = costs.GetValueOrDefault(invoice) + win.After.Amount;
        }

        return
        [
            .. from each in costs ?? []
            let cost = Money.Min(each.Value, Money.Of(each.Key.Amount) - each.Key.Matched)
            where cost > Money.Zero
            select new InvoicedWinsHeard(each.Key.Id, cost),
        ];
    }

    private SpendAdjusted? InvoiceOf(BidLabel bid) =>
        Kept.Where(kept => kept.Settles && kept.Time >= bid.Time && (kept.Exchange ?? bid.Exchange) == bid.Exchange)
            .MinBy(kept => kept.Time);
}

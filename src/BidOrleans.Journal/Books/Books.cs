using System.Runtime.InteropServices;
using BidOrleans.Learning.Proof;
using BidOrleans.Learning.Watching;

namespace BidOrleans.Journal;

/// <summary>
/// What follows from a campaign's whole log: its money, and the evidence about its missing wins and its holdout. The
/// books change only as a batch is applied. Checkpoints and exports carry them whole.
/// </summary>
[ProtoContract]
internal sealed record Books
{
    [ProtoMember(1)]
    public Accounts Accounts { get; init; } = new();

    [ProtoMember(2)]
    public AdjustmentBook Adjustments { get; init; } = new();

    [ProtoMember(3)]
    public WinWatch Watch { get; init; } = new();

    [ProtoMember(4)]
    public HoldoutBook Holdout { get; set; } = new();

    public static Books Decode(byte[] bytes) => Codec.Decode<Books>(bytes, "The campaign's books");

    /// <summary>What the totals will be once these are booked.</summary>
    public Totals TotalsAfter(BookEvent[] events, List<LogRecord> records)
    {
        var totals = new TotalBook(Accounts.Totals.Sum);
        Array.ForEach(events, each => each.PostTo(totals, this));
        foreach (ref readonly var record in CollectionsMarshal.AsSpan(records))
        {
            if (record.Kind == OutcomeKind.Win)
                record.ToOutcome().PostTo(totals);
        }

        return totals.Sum;
    }

    public void Apply(LogBatch batch)
    {
        Accounts.Follow(batch.Terms, batch.Moment.Now);
        if (batch.Terms.HoldoutSince != Holdout.Since)
            Holdout = new() { Since = batch.Terms.HoldoutSince };

        WatchFeed.Tell(Watch, batch, Accounts.Unbilled);
        Array.ForEach(batch.Events, each => each.ApplyTo(this));
        foreach (var count in batch.Counts.Where(count => count.Forecast.Time > 0))
            Accounts.Days.CountBids(count.Forecast.Time, (byte)count.Forecast.Exchange, count.Bids);
        foreach (ref readonly var record in CollectionsMarshal.AsSpan(batch.Records))
            Apply(record, batch.Moment.Now);
        Accounts.Estimate(Watch.UnconfirmedIn(Period.Always));
    }

    /// <exception cref="InvalidDataException">The books do not balance, or do not come to a batch's totals.</exception>
    public void Audit(in Totals logged, bool withLeases = true)
    {
        Accounts.Audit();
        if (withLeases)
            Accounts.AuditLeases();
        if (Accounts.Totals.Sum != logged)
            throw new InvalidDataException($"The books come to {Accounts.Totals.Sum}, and the log says {logged}.");
    }

    /// <summary>One arm of the holdout: its auctions as silos counted them, and its wins as they were posted.</summary>
    public ArmSums SumsOf(Arm arm)
    {
        var auctions = Holdout.Auctions.GetValueOrDefault(arm);
        var wins = Accounts.Arms.Wins.GetValueOrDefault(arm);
        var earned = new Earnings(
            wins.Purchases.Wins,
            wins.Purchases.Spend.ToNumber(),
            wins.Purchases.Surplus.ToNumber()
        );
        return new(
            auctions.Count,
            auctions.Weight,
            auctions.SquaredWeight,
            earned,
            wins.Surplus,
            wins.SquaredSurplus,
            wins.SquaredWeightedSurplus
        );
    }

    private void Apply(in LogRecord record, long now)
    {
        var isNewBid = record.Issued.IsSilenceTracked
            ? record.Kind == OutcomeKind.Silence
            : record.Revision.Before is null;
        if (isNewBid && record.Issued.Time > 0)
            Accounts.Days.CountBids(record.Issued.Time, record.Issued.Exchange, bids: 1);
        if (record.Kind == OutcomeKind.Silence)
            return;

        Accounts.Hear(record.ToOutcome(), now);
        Holdout.AddOutcome(record);
    }
}

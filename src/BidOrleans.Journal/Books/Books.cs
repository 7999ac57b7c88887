using System.Runtime.InteropServices;
using BidOrleans.Learning.Proof;

namespace BidOrleans.Journal;

/// <summary>
/// What follows from a campaign's whole log: its money, and the evidence about its notices and its holdout. The
/// books change only as a batch is applied. Checkpoints and exports carry them whole.
/// </summary>
[ProtoContract]
internal sealed record Books
{
    [ProtoMember(1)]
    public Accounts Accounts { get; init; } = new();

    [ProtoMember(2)]
    public AdjustmentBook Adjustments { get; init; } = new();

    /// <summary>When the last batch was written.</summary>
    [ProtoMember(3)]
    public long Now { get; private set; }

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
        Now = batch.WrittenAt;
        Accounts.Follow(batch.Terms);
        if (Accounts.Notices.Tidy(batch.Terms, Now) is { } unconfirmed)
            Accounts.Estimate(unconfirmed);
        if (batch.Terms.HoldoutSince != Holdout.Since)
            Holdout = new() { Since = batch.Terms.HoldoutSince };

        Array.ForEach(batch.Events, each => each.ApplyTo(this));
        foreach (var count in batch.Counts.Where(count => count.Forecast.Time > 0))
        {
            Accounts.Days.CountBids(count.Forecast.Time, Channel.Unpack(count.Forecast.Channel).Exchange, count.Bids);
            Accounts.Notices.Tell(count);
        }

        foreach (ref readonly var record in CollectionsMarshal.AsSpan(batch.Records))
            Apply(record);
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

    private void Apply(in LogRecord record)
    {
        var (bid, isSample) = (record.Issued, record.Kind == OutcomeKind.Silence);
        if (bid.Time > 0)
        {
            var isFirstNotice = !isSample && record.Revision.Before is null;
            if (isSample || (isFirstNotice && !bid.IsCounted))
                Accounts.Days.CountBids(bid.Time, bid.Exchange, bids: 1);
            if (isFirstNotice)
                Accounts.Days.CountAnswer(bid.Time, bid.Exchange);
            Accounts.Notices.Tell(record, Now);
        }

        if (isSample)
            return;
        Accounts.Hear(record.ToOutcome());
        Holdout.AddOutcome(record);
    }
}

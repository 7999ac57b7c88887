namespace BidOrleans.Journal.Migrations;

/// <summary>
/// Format 1 logged every silent bid, and counted those with no notice as <paramref name="Silent"/>. They become tracked
/// bids.
/// </summary>
internal readonly record struct OldTotals(
    long Outcomes,
    long Wins,
    long Silent,
    long OtherLosses,
    long DroppedPrices,
    double Spend,
    double Surplus
)
{
    public LogBatch ToHeader(OldSilence silence, OldSources sources) =>
        new()
        {
            Totals = new(
                new(Wins, Money.Of(Spend), Money.Of(Spend) + Money.Of(Surplus)),
                Money.Of(sources.ImportedSpend),
                Money.Zero
            ),
            Counters = new()
            {
                Outcomes = Outcomes,
                OtherLosses = OtherLosses,
                DroppedPrices = DroppedPrices,
                CountedBids = silence.Bids + Silent,
                Samples = silence.Samples + Silent,
                Heard = silence.Heard,
                LateWins = silence.LateWins,
                LiveWins = sources.LiveWins,
                LiveLosses = sources.LiveLosses,
                CpmWins = sources.CpmWins,
                PlainWins = sources.PlainWins,
            },
        };
}

internal readonly record struct OldWaiting(long Pending, long Until, long WinsInARow)
{
    public Waiting Upgrade() => new(Pending, Until);
}

internal readonly record struct OldSilence(long Bids, long Samples, long Heard, long LateWins);

internal readonly record struct OldSources(
    long LiveWins,
    long LiveLosses,
    long CpmWins,
    long PlainWins,
    double ImportedSpend
);

internal readonly record struct OldCount(long Sender, long Number, long LossAt, long Bids)
{
    /// <summary>With no word of when its bids were made, they are dated at the end of their wait.</summary>
    public BidCount Upgrade() =>
        new(Sender, Number, LossAt, Bids) { Forecast = new() { Time = LossAt - ChannelReading.Lag } };
}

internal readonly record struct OldOutcome(ulong BidId, long Bits, double Bid, double Price)
{
    /// <summary>Format 1 remembered silent bids too.</summary>
    public static KnownOutcome[] Upgrade(OldOutcome[] outcomes) =>
        [
            .. outcomes
                .Select(old => new KnownOutcome(old.BidId, old.Bits, old.Bid, old.Price))
                .Where(known => known.Kind != OutcomeKind.Silence),
        ];
}

/// <summary>Its expected cost was NaN until it was closed.</summary>
internal readonly record struct OldLease(
    long Id,
    long Start,
    long End,
    long LapsesAt,
    double Amount,
    double ExpectedCost,
    double Heard,
    double Won
)
{
    private Lease Terms => new(AccountId.Unpack((uint)Id), new(Start, End), LapsesAt);

    public BookEvent ToEvent() =>
        double.IsNaN(ExpectedCost)
            ? new LeaseGranted(Terms, Money.Of(Amount))
            : new LeaseClosed(new(Terms.Id, Money.Of(Amount), ExpectedCost, UsedFor: End - Start - 1));

    public Lease Upgrade() =>
        Terms with
        {
            ExpectedCost = double.IsNaN(ExpectedCost) ? null : ExpectedCost,
            Balance = Balance
                .Of(Money.Of(Amount))
                .With(PostingKind.Reserve, Money.Of(Math.Max(0, Amount - Heard)))
                .With(PostingKind.Charge, Money.Of(Won)),
        };
}

namespace BidOrleans.Journal;

/// <summary>A campaign's running counts. Stored as they lie in memory.</summary>
/// <param name="Outcomes">Records that fits read. A record's ordinal is this count before it.</param>
/// <param name="Wins">Bids that won.</param>
/// <param name="Silent">
/// Bids of format 1 that have had no notice. Later ones are in the <see cref="SilenceTotals"/>.
/// </param>
/// <param name="OtherLosses">Bids lost for a reason other than price.</param>
/// <param name="DroppedPrices">Prices that contradicted their outcome.</param>
/// <param name="Spend">The cost of the wins.</param>
/// <param name="Surplus">Their value less their cost.</param>
internal readonly record struct Totals(
    long Outcomes,
    long Wins,
    long Silent,
    long OtherLosses,
    long DroppedPrices,
    double Spend,
    double Surplus
)
{
    public Totals With(in LogRecord record)
    {
        var kind = record.Kind;
        var before = record.Revision.Before;
        int Change(OutcomeKind counted) => (kind == counted ? 1 : 0) - (before == counted ? 1 : 0);
        var moneyPerPrice = record.NewCharges * record.Issued.SpendPerPrice;
        var correction = record.Correction * record.Issued.SpendPerPrice;
        return new(
            Outcomes: Outcomes + (record.Revision.Overrides ? 0 : 1),
            Wins: Wins + record.NewCharges,
            Silent: Silent + (record.Issued.IsSilenceTracked ? 0 : Change(OutcomeKind.Silence)),
            OtherLosses: OtherLosses + Change(OutcomeKind.OtherLoss),
            DroppedPrices: DroppedPrices + (record.Heard.IsContradicted && record.Revision.EarlierBid is null ? 1 : 0),
            Spend: Spend + (record.Cost * moneyPerPrice) + correction,
            Surplus: Surplus + ((record.Issued.Auction.Value - record.Cost) * moneyPerPrice) - correction
        );
    }
}

/// <summary>The counts of bids that are not logged one by one. Stored as they lie in memory.</summary>
/// <param name="Bids">Bids that silos have counted.</param>
/// <param name="Samples">Those that were also logged, and so are among <see cref="Totals.Outcomes"/>.</param>
/// <param name="Heard">Those that have had a notice.</param>
/// <param name="LateWins">Wins that came after their bid was taken for a loss.</param>
internal readonly record struct SilenceTotals(long Bids, long Samples, long Heard, long LateWins)
{
    public SilenceTotals With(in LogRecord record)
    {
        var isSample = record is { Issued.IsSilenceTracked: true, Kind: OutcomeKind.Silence };
        var isFirstNotice = record.Revision is { Overrides: true, Before: null };

        // A win that cannot be learned has no place among the outcomes either, so it is counted here.
        var isNewBid = isSample || (isFirstNotice && !record.Issued.IsSilenceTracked);
        return new(
            Bids: Bids + (isNewBid ? 1 : 0),
            Samples: Samples + (isSample ? 1 : 0),
            Heard: Heard + (isFirstNotice ? 1 : 0),
            LateWins: LateWins + (record.Revision.IsLateWin ? 1 : 0)
        );
    }
}

/// <summary>Counts by where outcomes came from, kept since format 2. Stored as they lie in memory.</summary>
/// <param name="LiveWins">Wins that came with a ticket, and not in an import.</param>
/// <param name="LiveLosses">Losses, likewise.</param>
/// <param name="CpmWins">Wins whose price was for a thousand impressions.</param>
/// <param name="PlainWins">Wins whose price was what they cost.</param>
/// <param name="ImportedSpend">The cost of the wins that were imported.</param>
internal readonly record struct SourceTotals(
    long LiveWins,
    long LiveLosses,
    long CpmWins,
    long PlainWins,
    double ImportedSpend
)
{
    public SourceTotals With(in LogRecord record)
    {
        if (record.Kind == OutcomeKind.Silence || record.Kind == record.Revision.Before)
            return this;
        var isLive = record.Issued.Time > 0;
        if (record.Kind != OutcomeKind.Win)
            return this with { LiveLosses = LiveLosses + (isLive ? 1 : 0) };
        return this with
        {
            LiveWins = LiveWins + (isLive ? 1 : 0),
            CpmWins = CpmWins + (record.Issued.SpendPerPrice is not (0 or 1) ? 1 : 0),
            PlainWins = PlainWins + (record.Issued.SpendPerPrice == 1 ? 1 : 0),
            ImportedSpend = ImportedSpend + (isLive ? 0 : record.Bid * record.Issued.SpendPerPrice),
        };
    }
}

/// <summary>
/// What a list of campaigns shows of the bids that wait, as of one batch. Stored as it lies in memory.
/// </summary>
/// <param name="Pending">How many were still waiting for a notice.</param>
/// <param name="Until">When the last of them becomes a loss.</param>
/// <param name="WinsInARow">How many wins had come since the last sign of a loss.</param>
internal readonly record struct Waiting(long Pending, long Until, long WinsInARow);

/// <summary>
/// Tickets that expire before these times are refused, because what they repeat may have been forgotten. They only
/// rise.
/// </summary>
/// <param name="Wins">For every outcome.</param>
/// <param name="Losses">For losses.</param>
/// <param name="LossesBidBy">
/// No loss of a later bid has been forgotten, so one is taken even if a shorter window makes it expire sooner.
/// </param>
internal readonly record struct Horizons(long Wins, long Losses, long LossesBidBy)
{
    public Horizons RaisedTo(Horizons other) =>
        new(Math.Max(Wins, other.Wins), Math.Max(Losses, other.Losses), Math.Max(LossesBidBy, other.LossesBidBy));
}

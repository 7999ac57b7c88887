namespace BidOrleans.Log;

/// <summary>A campaign's running counts. Stored as they lie in memory.</summary>
/// <param name="Outcomes">Bids with a record of any kind. An outcome's ordinal is this count before it.</param>
/// <param name="Wins">Those that won.</param>
/// <param name="Silent">Those with no notice.</param>
/// <param name="OtherLosses">Those lost for a reason other than price.</param>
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
    /// <summary>These totals with one more record, which overrides one of kind <paramref name="before"/> if that is set.</summary>
    public Totals With(in LogRecord record, OutcomeKind? before)
    {
        var (kind, won) = (record.Kind, record.Kind == OutcomeKind.Win);
        int Change(OutcomeKind counted) => (kind == counted ? 1 : 0) - (before == counted ? 1 : 0);
        return new(
            Outcomes + (before is null ? 1 : 0),
            Wins + Change(OutcomeKind.Win),
            Silent + Change(OutcomeKind.Silence),
            OtherLosses + Change(OutcomeKind.OtherLoss),
            DroppedPrices + (record.DroppedPrice ? 1 : 0),
            Spend + (won ? record.Bid * record.SpendPerPrice : 0),
            Surplus + (won ? (record.Auction.Value - record.Bid) * record.SpendPerPrice : 0)
        );
    }
}

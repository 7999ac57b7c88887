namespace BidOrleans.Accounting;

/// <summary>
/// What invoices have shown of a channel. Wins or bills that have always been lost leave no other sign.
/// </summary>
/// <param name="To">The bids up to this time have been invoiced.</param>
/// <param name="Excess">
/// How far the last invoice ran over the ledger and its estimates, as a share of the ledger.
/// </param>
/// <param name="Wins">How many wins of one price would tell as much as those that it was for.</param>
/// <param name="Doubt">The share of what was estimated that the invoice did not bear out.</param>
/// <param name="IsOfSilence">Whether bids that heard nothing could account for the whole invoice.</param>
[ProtoContract]
internal readonly record struct Invoices(
    [property: ProtoMember(1)] long To,
    [property: ProtoMember(2)] double Excess,
    [property: ProtoMember(3)] double Wins,
    [property: ProtoMember(4)] double Doubt,
    [property: ProtoMember(5)] bool IsOfSilence
)
{
    /// <summary>An invoice for fewer wins than this teaches nothing.</summary>
    private const double FewestWins = 100;

    private const double Deviations = 1.7;

    /// <summary>
    /// The share of each later win's cost that is charged as unconfirmed. Which notices are lost is a matter of chance,
    /// then and now, so the dearer case is assumed.
    /// </summary>
    public double Surcharge => Excess > 0 ? Excess + (Deviations * Math.Sqrt(2 * Excess * (1 + Excess) / Wins)) : 0;

    /// <summary>After an invoice.</summary>
    /// <param name="time">It is for the bids up to this.</param>
    /// <param name="booked">How far it is over the ledger.</param>
    /// <param name="estimated">
    /// What missing wins were thought to have cost. That may be out by half, and teach nothing.
    /// </param>
    /// <param name="cost">What the ledger has for its bids.</param>
    /// <param name="wins">As <see cref="Wins"/>.</param>
    /// <param name="silent">The full price of its bids that heard nothing.</param>
    public Invoices After(long time, double booked, double estimated, double cost, double wins, double silent) =>
        wins >= FewestWins
            ? new(
                Math.Max(To, time),
                Excess: booked > 1.5 * estimated ? (booked - estimated) / cost : 0,
                wins,
                Doubt: estimated > 0 && booked < estimated / 2 ? 1 - (Math.Max(0, booked) / estimated) : 0,
                IsOfSilence: booked <= 1.01 * silent
            )
            : this with
            {
                To = Math.Max(To, time),
            };
}

namespace BidOrleans;

/// <summary>What became of a bid.</summary>
/// <param name="Ticket">The ticket that came with the bid.</param>
/// <param name="Won">Whether it won.</param>
/// <param name="MinToWin">The least bid that would have won, if the exchange said.</param>
public sealed record Outcome(string Ticket, bool Won, double? MinToWin = null)
{
    /// <summary>
    /// The price that was really placed, if you changed ours. Spend is counted, and the market learned, at this price.
    /// </summary>
    public double? Bid { get; init; }

    /// <summary>
    /// False for a bid that never went to the auction. Its money is freed, and it teaches nothing. Default true.
    /// </summary>
    public bool Placed { get; init; } = true;

    /// <summary>
    /// The exchange's loss code, as in OpenRTB. Only 100, 101 and 102 are losses on price, and any other teaches
    /// nothing.
    /// </summary>
    public int? LossCode { get; init; }

    /// <summary>The outcome of a bid that never went to the auction.</summary>
    public static Outcome NotPlaced(string ticket) => new(ticket, Won: false) { Placed = false };

    /// <summary>In a replay, what is heard of is the bid in the log, which may be any distance from ours.</summary>
    internal bool IsOfAnotherBid { get; init; }
}

/// <summary>What became of some outcomes. Those accepted, and the duplicates, are durable.</summary>
/// <param name="Accepted">How many were new, or overrode what was known of their bid.</param>
/// <param name="Duplicates">How many had already been counted.</param>
/// <param name="Rejected">Those that can never be counted, so that sending them again unchanged is of no use.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.receipt")]
public sealed record Receipt(
    [property: Id(0)] int Accepted,
    [property: Id(1)] int Duplicates,
    [property: Id(2)] IReadOnlyList<Rejection> Rejected
)
{
    internal static Receipt Of(Disposition[] dispositions)
    {
        List<Rejection>? rejected = null;
        var accepted = 0;
        var duplicates = 0;
        for (var i = 0; i < dispositions.Length; i++)
        {
            if (dispositions[i] is Disposition.Accepted or Disposition.AcceptedWithoutPrice)
                accepted++;
            else if (dispositions[i] == Disposition.Duplicate)
                duplicates++;
            else
                (rejected ??= []).Add(new(i, Rejection.ReasonFor(dispositions[i])));
        }

        return new(accepted, duplicates, rejected ?? []);
    }
}

/// <summary>An outcome that was not counted.</summary>
/// <param name="Index">Its position in the batch, from 0.</param>
/// <param name="Reason">
/// <c>invalid-ticket</c>, <c>expired</c>, <c>other-campaign</c>, <c>test-auction</c>, <c>implausible-price</c>, or
/// <c>other-notice</c> for a ticket that was given for another kind of notice.
/// </param>
[GenerateSerializer, Immutable, Alias("bidorleans.rejection")]
public sealed record Rejection([property: Id(0)] int Index, [property: Id(1)] string Reason)
{
    internal static string ReasonFor(Disposition disposition) =>
        disposition switch
        {
            Disposition.Expired => "expired",
            Disposition.OtherCampaign => "other-campaign",
            Disposition.TestAuction => "test-auction",
            Disposition.ImplausiblePrice => "implausible-price",
            Disposition.OtherNotice => "other-notice",
            _ => "invalid-ticket",
        };
}

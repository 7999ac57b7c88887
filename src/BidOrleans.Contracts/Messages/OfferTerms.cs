using BidOrleans.Accounting;

namespace BidOrleans.Messages;

/// <summary>What an OpenRTB request and its exchange's profile say of one bid, beyond its auction.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.offer-terms")]
internal sealed record OfferTerms
{
    /// <summary>
    /// Why the bid can have no ticket, or null. It is still put to its campaign, which counts such bids and may be
    /// paused or capped.
    /// </summary>
    [Id(0)]
    public string? Fault { get; init; }

    /// <summary>If above 0, prices are whole multiples of this.</summary>
    [Id(1)]
    public double PriceStep { get; init; }

    /// <summary>
    /// The exchange's own wait, for a campaign that states none. With 0, silence there is never a loss.
    /// </summary>
    [Id(2)]
    public double? LossAfterSeconds { get; init; }

    [Id(3)]
    public NoticeRules Rules { get; init; }

    /// <summary>The exchange has room only for a token, and not for a whole ticket.</summary>
    [Id(4)]
    public bool NeedsToken { get; init; }

    /// <summary>The deal is guaranteed, and must get a bid.</summary>
    [Id(5)]
    public bool MustBid { get; init; }

    /// <summary>Bids of one call with the same number, if it is above 0, compete for one impression.</summary>
    [Id(6)]
    public int Impression { get; init; }

    [Id(7)]
    public string? Deal { get; init; }

    /// <summary>The highest of the buyer's bids for that impression that may go out with no ticket.</summary>
    [Id(8)]
    public double OtherOwnBid { get; init; }

    /// <summary>The auction is second price or the deal has a fixed price, so the bid keeps its own.</summary>
    [Id(9)]
    public bool IsNotFirstPrice { get; init; }

    /// <summary>The operator has asked that it go out even if it can have no ticket.</summary>
    [Id(10)]
    public bool MayPass { get; init; }

    /// <summary>For how many seconds the ad may be shown after the auction, if the request or the bid says.</summary>
    [Id(11)]
    public double? Expiry { get; init; }

    /// <summary>Within how many seconds its exchange bills, if its profile says.</summary>
    [Id(12)]
    public double? BillWithinSeconds { get; init; }

    /// <summary>What a win costs, whatever is bid, for a deal at a fixed price.</summary>
    [Id(13)]
    public double? FixedPrice { get; init; }

    /// <summary>The exchange may bill a bid that it has called lost.</summary>
    [Id(14)]
    public bool MayPassBack { get; init; }

    /// <summary>
    /// Within how many seconds its exchange tells of a win at the auction, if its profile says.
    /// </summary>
    [Id(15)]
    public double? WinWithinSeconds { get; init; }

    /// <summary>How a win of the bid will be heard.</summary>
    [Id(16)]
    public NoticeRoute Route { get; init; }
}

/// <summary>
/// How a bid's notices are to be read. They travel in its ticket, so they are fixed when the bid is made.
/// </summary>
[Flags]
internal enum NoticeRules : byte
{
    None = 0,

    /// <summary>A later auction can beat a win notice, so only a billing notice is a win.</summary>
    WinsOnBill = 1,

    /// <summary>The price that comes with a win may be our own other bid, or only the first of two auctions'.</summary>
    IgnoresWinPrice = 2,

    /// <summary>A price of 0 means that there was no other bid, or no winner.</summary>
    ZeroIsNoPrice = 4,

    /// <summary>The auction is not first price, so a win costs what its notice says was paid.</summary>
    PaysClearingPrice = 8,

    /// <summary>Its bill can reach the gateway, so a win notice is charged only until the bill is due.</summary>
    BillFollows = 16,

    /// <summary>A price of 0 means that the exchange does not know it.</summary>
    ZeroIsUnknown = 64,
}

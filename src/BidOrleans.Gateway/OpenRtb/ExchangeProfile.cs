using BidOrleans.Messages;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>Which message of an exchange's means that a bid has won.</summary>
internal enum WinSignal
{
    Nurl,

    /// <summary>A later auction can beat a bid that got its <c>nurl</c>.</summary>
    Burl,

    /// <summary>Feedback inside a later request, which names the bid by its token.</summary>
    Feedback,
}

/// <summary>
/// How one exchange departs from OpenRTB. The defaults are OpenRTB's, except that a request with no auction type is
/// first price. An empty macro means that the exchange has none.
/// </summary>
internal sealed class ExchangeProfile
{
    /// <summary>The auction type where a request has none: 1 for first price, 2 for second.</summary>
    public int AuctionType { get; set; } = 1;

    public WinSignal Win { get; set; } = WinSignal.Nurl;

    /// <summary>The macro for the price to beat in a win notice.</summary>
    public string WinPriceMacro { get; set; } = "${AUCTION_MIN_TO_WIN}";

    /// <summary>The same in a loss notice.</summary>
    public string LossPriceMacro { get; set; } = "${AUCTION_MIN_TO_WIN}";

    /// <summary>Whether a price of 0 means that there was no other bid or no winner.</summary>
    public bool ZeroIsNoPrice { get; set; }

    /// <summary>Whether a price of 0 means that the exchange does not know it.</summary>
    public bool ZeroIsUnknown { get; set; }

    /// <summary>Whether the exchange fills the <see cref="WinPriceMacro"/> in a billing notice too.</summary>
    public bool BillHasPriceToBeat { get; set; } = true;

    /// <summary>
    /// Whether a bid with no markup names a creative that is registered with the exchange. Such a bid's <c>nurl</c> is
    /// only a notice, and its <c>burl</c> is never called.
    /// </summary>
    public bool HasRegisteredCreatives { get; set; }

    /// <summary>
    /// Whether the exchange fetches a video or audio bid's VAST from its <c>nurl</c>, even if the bid has markup.
    /// </summary>
    public bool VideoNurlIsMarkup { get; set; }

    /// <summary>
    /// If set, bids get a <c>burl</c> too, and this is how long a bill may take where no <c>exp</c> says.
    /// </summary>
    public double? BillWithinSeconds { get; set; }

    /// <summary>
    /// If set, the exchange reports every win within this long of the auction, so a budget reserves money for a silent
    /// bid no longer than this.
    /// </summary>
    public double? WinWithinSeconds { get; set; }

    /// <summary>How the exchange encodes the price paid. See <see cref="PriceDecoder"/>.</summary>
    public string PriceEncoding { get; set; } = PriceDecoder.Plain;

    public string? EncryptionKey { get; set; }

    public string? IntegrityKey { get; set; }

    /// <summary>The longest token that its feedback brings back.</summary>
    public int MaxTokenLength { get; set; } = NoticePlan.TokenLength;

    /// <summary>Whether the exchange calls a bid's <c>lurl</c>.</summary>
    public bool SendsLosses { get; set; } = true;

    /// <summary>
    /// How long until a bid with no notice counts as a loss, for campaigns that do not set this. 0 means never, for
    /// every campaign.
    /// </summary>
    public double? LossAfterSeconds { get; set; }

    /// <summary>If above 0, prices are whole multiples of this.</summary>
    public double PriceStep { get; set; }

    public int? MaxUrlLength { get; set; }

    public int? MaxResponseBytes { get; set; }

    internal NoticeRules Rules =>
        (Win == WinSignal.Burl ? NoticeRules.WinsOnBill | NoticeRules.IgnoresWinPrice : NoticeRules.None)
        | (ZeroIsNoPrice ? NoticeRules.ZeroIsNoPrice : NoticeRules.None)
        | (ZeroIsUnknown ? NoticeRules.ZeroIsUnknown : NoticeRules.None);

    internal string PaidMacro =>
        PriceEncoding.Equals(PriceDecoder.Base64, StringComparison.OrdinalIgnoreCase)
            ? "${AUCTION_PRICE:B64}"
            : "${AUCTION_PRICE}";

    public string? Problem()
    {
        if (AuctionType is not (1 or 2))
            return "AuctionType must be 1 or 2";
        if (!Enum.IsDefined(Win))
            return "Win must be nurl, burl or feedback";
        if ((WinPriceMacro + LossPriceMacro).Any(letter => letter is <= ' ' or > '~' or '&' or '#'))
            return "WinPriceMacro and LossPriceMacro must be printable ASCII, with no space, & or #";
        if (LossAfterSeconds is not (null or (>= 0 and <= 30 * 24 * 3600)))
            return "LossAfterSeconds must be from 0 to 30 days";
        if (BillWithinSeconds is not (null or (> 0 and <= 18 * 3600)))
            return "BillWithinSeconds must be above 0, and at most 18 hours";
        if (WinWithinSeconds is not (null or (> 0 and <= 18 * 3600)))
            return "WinWithinSeconds must be above 0, and at most 18 hours";
        if (WinWithinSeconds is not null && Win == WinSignal.Burl)
            return "WinWithinSeconds cannot be set where only burl is a win";
        if (new PriceDecoder(this).Problem() is { } problem)
            return problem;
        if (PriceStep is not (0 or (>= 1e-9 and <= 1e9)))
            return "PriceStep must be 0, or from 1e-9 to 1e9";
        return MaxUrlLength < 1 || MaxResponseBytes < 1 ? "MaxUrlLength and MaxResponseBytes must be above 0" : null;
    }
}

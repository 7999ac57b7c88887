namespace BidOrleans.Simulator.Exchanges;

/// <summary>
/// What an exchange's own pages say that it does. Where they are silent, it does what the specification says. Nothing
/// here is read from the gateway's profiles.
/// </summary>
/// <param name="Name">The name that a bidder gives as <c>?exchange=</c>, or empty for none.</param>
internal sealed record ExchangePages(string Name)
{
    private const string MinToWin = "${AUCTION_MIN_TO_WIN}";
    private const string MinimumBidToWin = "${AUCTION_MINIMUM_BID_TO_WIN}";
    private const string MinBidToWin = "${MIN_BID_TO_WIN}";
    private const string Price = "${AUCTION_PRICE}";

    public static ExchangePages Specification { get; } =
        new("")
        {
            BillsOnRender = false,
            WinMacros = [MinToWin],
            LossMacros = [MinToWin],
        };

    /// <summary>It sends no losses, and takes prices in whole cents.</summary>
    public static ExchangePages Stepped { get; } =
        new("stepped")
        {
            BillsOnRender = false,
            SendsLosses = false,
            Step = 0.01,
            WinMacros = [MinToWin],
        };

    /// <summary>One for each built-in profile.</summary>
    public static ExchangePages[] Real { get; } =
    [
        new("google")
        {
            SendsFeedback = true,
            SendsLosses = false,
            SendsWins = false,
            EncryptsPrice = true,
            OmitsFirstPrice = true,
        },
        new("applovin")
        {
            WinMacros = [MinimumBidToWin],
            LossMacros = [Price],
            OmitsFirstPrice = true,
            UnshownLossCode = 102,
        },
        new("smaato") { LossMacros = [MinimumBidToWin], OmitsFirstPrice = true },
        new("chartboost")
        {
            WinMacros = [MinBidToWin],
            LossMacros = [MinBidToWin],
            TellsWinsByLossUrl = true,
            UnshownLossCode = 502,
            HidesPricesAsZero = true,
        },
        new("verve") { LossMacros = [MinToWin, Price] },
        new("digitalturbine")
        {
            WinMacros = [MinToWin],
            FillsBillsWithPriceOnly = true,
            LossMacros = [MinToWin, Price],
        },
        new("xandr")
        {
            SendsLosses = false,
            LossMacros = [MinToWin],
            LongestUrl = 2000,
            HoldsCreatives = true,
        },
        new("index")
        {
            SendsWins = false,
            SendsLosses = false,
            EncryptsPrice = true,
        },
        new("openx") { LongestUrl = 500 },
        new("prebid")
        {
            SendsLosses = false,
            OmitsFirstPrice = true,
            VideoNurlIsVast = true,
        },
    ];

    /// <summary>Xandr, for a buyer in its closed beta of loss notices.</summary>
    public static ExchangePages XandrWithLosses { get; } =
        Real.Single(pages => pages.HoldsCreatives) with
        {
            SendsLosses = true,
            MayLoseBeforeWinning = true,
        };

    /// <summary>Then an ad that is never shown is not billed. Otherwise each win is.</summary>
    public bool BillsOnRender { get; init; } = true;

    public bool SendsWins { get; init; } = true;

    public bool SendsLosses { get; init; } = true;

    /// <summary>Outcomes come in later requests, which are in Protobuf's JSON.</summary>
    public bool SendsFeedback { get; init; }

    /// <summary>The macros that it fills with the price to beat.</summary>
    public string[] WinMacros { get; init; } = [];

    public string[] LossMacros { get; init; } = [];

    /// <summary>It fills the price to beat in a win notice, and not in a bill.</summary>
    public bool FillsBillsWithPriceOnly { get; init; }

    /// <summary>
    /// Most bids name a creative that it holds, and have no markup. It tells of their wins by <c>nurl</c> alone.
    /// </summary>
    public bool HoldsCreatives { get; init; }

    /// <summary>None of its first-price requests has an <c>at</c>. Elsewhere only some lack it.</summary>
    public bool OmitsFirstPrice { get; init; }

    public bool EncryptsPrice { get; init; }

    /// <summary>It also calls the <c>lurl</c> of a win, with loss code 0.</summary>
    public bool TellsWinsByLossUrl { get; init; }

    /// <summary>A loss notice with this code follows a win that is not shown.</summary>
    public int? UnshownLossCode { get; init; }

    /// <summary>For a win, it often gives 0 as the price to beat.</summary>
    public bool HidesPricesAsZero { get; init; }

    public bool MayLoseBeforeWinning { get; init; }

    /// <summary>
    /// The player fetches a video's <c>nurl</c> for its VAST, so one that serves none is never shown.
    /// </summary>
    public bool VideoNurlIsVast { get; init; }

    /// <summary>A longer notice URL is thrown away.</summary>
    public int LongestUrl { get; init; } = int.MaxValue;

    public double Step { get; init; }

    /// <summary>It tells of a win at the auction, and bills it when the ad is shown.</summary>
    public bool TellsWinsAtAuction =>
        BillsOnRender && (SendsWins || SendsFeedback) && !VideoNurlIsVast && UnshownLossCode != 102;

    /// <summary>What its buyer must tell the gateway, under <c>OpenRtb:Exchanges:NAME</c>.</summary>
    public Dictionary<string, string> Settings =>
        (EncryptsPrice, Step > 0) switch
        {
            (true, _) => new()
            {
                ["PriceEncoding"] = "google",
                ["EncryptionKey"] = PriceCipher.EncryptionKey,
                ["IntegrityKey"] = PriceCipher.IntegrityKey,
            },
            (_, true) => new() { ["SendsLosses"] = "false", ["PriceStep"] = "0.01" },
            _ => [],
        };
}

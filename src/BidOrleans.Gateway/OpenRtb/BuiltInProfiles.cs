namespace BidOrleans.Gateway.OpenRtb;

/// <summary>The profiles that need no setting. The manual names the page that each follows.</summary>
internal static class BuiltInProfiles
{
    private const double Hour = 3600;

    public static Dictionary<string, ExchangeProfile> Create() =>
        new(StringComparer.OrdinalIgnoreCase)
        {
            ["google"] = new() { Win = WinSignal.Feedback, SendsLosses = false },
            ["applovin"] = new()
            {
                Win = WinSignal.Burl,
                WinPriceMacro = "${AUCTION_MINIMUM_BID_TO_WIN}",
                LossPriceMacro = "${AUCTION_PRICE}",
                ZeroIsNoPrice = true,
                MaxResponseBytes = 4000,
                BillWithinSeconds = Hour,
            },
            ["smaato"] = new()
            {
                WinPriceMacro = "",
                LossPriceMacro = "${AUCTION_MINIMUM_BID_TO_WIN}",
                BillWithinSeconds = Hour,
            },
            ["chartboost"] = new()
            {
                WinPriceMacro = "${MIN_BID_TO_WIN}",
                LossPriceMacro = "${MIN_BID_TO_WIN}",
                ZeroIsUnknown = true,
                BillWithinSeconds = Hour,
            },
            ["verve"] = new() { WinPriceMacro = "", BillWithinSeconds = Hour },
            ["digitalturbine"] = new() { BillHasPriceToBeat = false, BillWithinSeconds = Hour },
            ["xandr"] = new()
            {
                WinPriceMacro = "",
                MaxUrlLength = 2000,
                HasRegisteredCreatives = true,
                BillWithinSeconds = Hour,
            },
            ["index"] = new()
            {
                Win = WinSignal.Burl,
                WinPriceMacro = "",
                LossPriceMacro = "",
                BillWithinSeconds = Hour,
            },
            ["openx"] = new()
            {
                WinPriceMacro = "",
                LossPriceMacro = "",
                MaxUrlLength = 500,
                BillWithinSeconds = Hour,
            },
            ["prebid"] = new()
            {
                WinPriceMacro = "",
                SendsLosses = false,
                VideoNurlIsMarkup = true,
                BillWithinSeconds = Hour,
            },
        };
}

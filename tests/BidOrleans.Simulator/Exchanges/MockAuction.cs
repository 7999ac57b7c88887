using System.Globalization;
using System.Text.Json.Nodes;

namespace BidOrleans.Simulator.Exchanges;

/// <summary>A URL that an exchange calls, or an item of feedback that it puts in a later request.</summary>
internal sealed record MockNotice(JsonNode Message, bool IsOfCharge, bool IsBill = false);

/// <summary>
/// One lot on a mock exchange. It knows of a bid only what the response holds, and keeps its own bill.
/// </summary>
/// <param name="Pages">How the exchange behaves.</param>
/// <param name="Lot">What is for sale.</param>
/// <param name="Expiry">The seconds within which the ad is shown, if at all.</param>
internal sealed record MockAuction(ExchangePages Pages, Lot Lot, double Expiry)
{
    private const string OwnUrl = "https://buyer.example/";
    private const string Tracker = "/v1/notices/bill?ticket=${BIDORLEANS_TICKET}&price=${AUCTION_PRICE}";

    /// <summary>The price to beat as its notices give it, for a win and for a loss.</summary>
    public (double? Win, double? Loss) Told { get; init; } = (Lot.MinToWin, Lot.MinToWin);

    /// <summary>Its win notices give 0 for a second price, and its bills the truth.</summary>
    public bool UnderstatesWins { get; init; }

    /// <summary>Otherwise some lots are video or native.</summary>
    public bool IsBanner { get; init; }

    private bool IsVideo => !IsBanner && Lot.ChanceFor(Purpose.Media) < 0.3;

    private bool IsNative => !IsBanner && Lot.ChanceFor(Purpose.Media) > 0.92;

    private bool IsRegistered => Pages.HoldsCreatives && Lot.ChanceFor(Purpose.Habit) > 0.3;

    /// <summary>
    /// The slot takes a banner at half of the floor too, and only the format's own <c>ext</c> has the true one.
    /// </summary>
    private bool HasFloorOfFormat => (IsVideo || IsNative) && Lot.ChanceFor(Purpose.Deal) > 0.5;

    private bool IsDeal => Lot.Terms != SaleTerms.FirstPrice || Lot.ChanceFor(Purpose.Deal) < 0.1;

    public JsonObject Request()
    {
        var impression = new JsonObject
        {
            ["id"] = "1",
            ["tagid"] = $"p{Lot.Placement}",
            ["bidfloor"] = Lot.Floor,
            ["exp"] = Pages.BillsOnRender ? Math.Ceiling(Expiry) : null,
            [
                IsVideo ? "video"
                : IsNative ? "native"
                : "banner"
            ] = new JsonObject(),
        };
        if (HasFloorOfFormat)
        {
            impression[IsVideo ? "video" : "native"]!["ext"] = new JsonObject { ["bidfloor"] = Lot.Floor };
            impression["banner"] = new JsonObject();
            impression["bidfloor"] = Lot.Floor / 2;
        }
        if (IsDeal)
        {
            impression["pmp"] = new JsonObject
            {
                ["deals"] = new JsonArray(
                    new JsonObject
                    {
                        ["id"] = $"d{(int)Lot.Terms}",
                        ["at"] = TypeOf(Lot.Terms),
                        ["bidfloor"] = Lot.Floor,
                    }
                ),
            };
        }

        return new()
        {
            ["id"] = Lot.Id,
            ["at"] = Pages.OmitsFirstPrice || Lot.ChanceFor(Purpose.Habit) < 0.1 ? null : TypeOf(SaleTerms.FirstPrice),
            ["imp"] = new JsonArray(impression),
        };
    }

    /// <summary>The buyer's bid at full value. Half of its videos are served from its own <c>nurl</c>.</summary>
    public JsonObject Bid(string campaign, double value, string gateway)
    {
        var bid = new JsonObject
        {
            ["id"] = campaign,
            ["impid"] = "1",
            ["cid"] = campaign,
            ["price"] = value,
        };
        if (IsDeal)
            bid["dealid"] = $"d{(int)Lot.Terms}";
        if (IsRegistered)
            bid["adid"] = "1";
        else if (IsNative)
            bid["adm_native"] = new JsonObject { ["imptrackers"] = new JsonArray(gateway + Tracker) };
        else if (IsVideo && Lot.ChanceFor(Purpose.Media) < 0.15 && !Pages.HoldsCreatives)
            bid["nurl"] = OwnUrl;
        else
            bid["adm"] = IsVideo ? "<VAST/>" : "<a/>";
        if (bid["adm_native"] is not null)
            bid["burl"] = OwnUrl;
        else if (Pages.SendsFeedback)
            bid["burl"] = gateway + Tracker;
        return bid;
    }

    public bool IsShown(JsonObject bid)
    {
        var lacksVast = Pages.VideoNurlIsVast && IsVideo && (string?)bid["nurl"] is not (null or OwnUrl);
        return !lacksVast && !(Pages.BillsOnRender && !IsRegistered && Lot.ChanceFor(Purpose.LaterAuction) < 0.12);
    }

    /// <summary>Where the price is encrypted, it is in whole micros for one impression.</summary>
    public double PriceOf(double bid)
    {
        var price = Lot.Terms == SaleTerms.FirstPrice ? bid : Lot.MinToWin;
        return Pages.EncryptsPrice ? (double)(Math.Floor(1000 * (decimal)price) / 1000) : price;
    }

    public IEnumerable<MockNotice> Notices(JsonObject bid, bool wins)
    {
        var isBilled = wins && IsShown(bid);
        var paid = PriceOf((double)bid["price"]!);
        MockNotice?[] notices = wins
            ? OfWin(bid, paid, isBilled)
            : [Call(bid, "lurl", Pages.SendsLosses, lossCode: 102, paid: null, isOfCharge: false)];
        return notices.Append(Feedback(bid, wins, paid, isBilled)).OfType<MockNotice>();
    }

    private static string TextOf(double? price) => price?.ToString("R", CultureInfo.InvariantCulture) ?? "";

    /// <summary>A page calls a native ad's tracker as it stands in the page's HTML.</summary>
    private static JsonObject TrackerOf(JsonObject bid) =>
        new()
        {
            ["price"] = (double)bid["price"]!,
            ["burl"] = ((string?)bid["adm_native"]?["imptrackers"]![0])?.Replace(
                "&",
                "&amp;",
                StringComparison.Ordinal
            ),
        };

    private JsonNode TypeOf(SaleTerms terms) =>
        Pages.SendsFeedback
            ? (JsonNode)((string[])["FIRST_PRICE", "SECOND_PRICE", "FIXED_PRICE"])[(int)terms]
            : 1 + (int)terms;

    private MockNotice?[] OfWin(JsonObject bid, double paid, bool isBilled)
    {
        var claimed = UnderstatesWins && !IsRegistered && Lot.Terms == SaleTerms.SecondPrice ? 0 : paid;
        return
        [
            Call(
                bid,
                "lurl",
                Pages.MayLoseBeforeWinning && Lot.ChanceFor(Purpose.Deal) > 0.95,
                lossCode: 102,
                paid: null,
                isOfCharge: false
            ),
            Call(bid, "nurl", Pages.SendsWins, lossCode: 0, claimed, isBilled),
            Call(bid, "lurl", Pages.TellsWinsByLossUrl, lossCode: 0, claimed, isOfCharge: false),
            Call(
                bid,
                "lurl",
                !isBilled && Pages.UnshownLossCode is not null,
                Pages.UnshownLossCode ?? 0,
                paid: null,
                isOfCharge: false
            ),
            Call(bid, "burl", isBilled && !IsRegistered, lossCode: 0, paid, isOfCharge: true),
            Call(TrackerOf(bid), "burl", isBilled, lossCode: 0, paid, isOfCharge: true),
        ];
    }

    /// <summary>A macro that it does not know stays as it is.</summary>
    private MockNotice? Call(JsonObject bid, string field, bool isSent, int lossCode, double? paid, bool isOfCharge)
    {
        if (!isSent || (string?)bid[field] is not { } url || url == OwnUrl || url.Length > Pages.LongestUrl)
            return null;
        var wins = paid is not null;
        var isHidden = Pages.HidesPricesAsZero && Lot.ChanceFor(Purpose.Deal) > 0.5;
        var ofWin = isHidden ? 0 : Told.Win;
        var ofLoss = Lot.MinToWin > (double)bid["price"]! ? Told.Loss : null;
        var winMacros = field == "burl" && Pages.FillsBillsWithPriceOnly ? [] : Pages.WinMacros;
        foreach (var macro in wins ? winMacros : Pages.LossMacros)
            url = url.Replace(macro, TextOf(wins ? ofWin : ofLoss), StringComparison.Ordinal);
        var price =
            Pages.EncryptsPrice && paid is { } cpm
                ? PriceCipher.Encrypt((long)Math.Round(1000 * cpm), Lot.Luck)
                : TextOf(paid);
        url = url.Replace("${AUCTION_PRICE}", price, StringComparison.Ordinal)
            .Replace("${AUCTION_LOSS}", $"{lossCode}", StringComparison.Ordinal);
        return new(url, isOfCharge, IsBill: field == "burl");
    }

    /// <summary>
    /// Some winners go on to a chain of other networks, whose sampled price says nothing of who is shown.
    /// </summary>
    private MockNotice? Feedback(JsonObject bid, bool wins, double paid, bool isBilled)
    {
        if (
            !Pages.SendsFeedback
            || (string?)bid["ext"]?["event_notification_token"]?["payload"] is not { Length: <= 128 } token
        )
        {
            return null;
        }

        var isPassedOn = wins && Lot.ChanceFor(Purpose.Deal) > 0.9;
        var winCode = isPassedOn ? 83 : 1;
        var feedback = new JsonObject
        {
            ["creative_status_code"] = wins ? winCode : 79,
            ["event_notification_token"] = new JsonObject { ["payload"] = token },
            ["minimum_bid_to_win"] = wins ? Told.Win : Told.Loss,
            ["price"] = wins ? paid : null,
            ["sampled_mediation_cpm_ahead_of_auction_winner"] = isPassedOn
                ? 2 * Lot.ChanceFor(Purpose.Media) * paid
                : 0,
        };
        return new(feedback, isBilled);
    }
}

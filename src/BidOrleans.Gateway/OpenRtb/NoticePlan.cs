using BidOrleans.Accounting;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>
/// How a bid's win, bill and loss will reach the gateway. That is decided before the bid, since its ticket says so.
/// </summary>
internal readonly record struct NoticePlan
{
    /// <summary>No token is longer.</summary>
    public const int TokenLength = 128;

    private static readonly string LongestToken = new('x', TokenLength);

    /// <summary>Whether the bid gets a token for the exchange's feedback.</summary>
    public bool AddsToken { get; private init; }

    public bool AddsWinUrl { get; private init; }

    public bool AddsBillUrl { get; private init; }

    public bool AddsLossUrl { get; private init; }

    public bool AddsUrl => AddsWinUrl || AddsBillUrl || AddsLossUrl;

    public bool HasPlaceholder { get; private init; }

    /// <summary>
    /// How its win is heard. A tracker in markup, or a <c>nurl</c> that serves markup, fires only when the ad is shown.
    /// </summary>
    public NoticeRoute Route { get; private init; }

    /// <summary>Some notice goes to a URL of the buyer's own, and no placeholder gives the buyer the ticket.</summary>
    public bool BuyerNeedsTicket { get; private init; }

    public NoticeRules Rules { get; private init; }

    public static NoticePlan Of(ShadeCall call, Element bid, string[] formats)
    {
        var profile = call.Exchange.Profile;
        var (nurl, burl, lurl) = (bid["nurl"], bid["burl"], bid["lurl"]);
        var hasPlaceholder = Placeholder.IsIn(bid);
        bool HasTicket(Element place) => hasPlaceholder && Placeholder.IsIn(place);
        bool Fits(Func<string, string, ExchangeProfile, string> url) =>
            profile.MaxUrlLength is not { } limit || url(call.BaseUrl ?? "", LongestToken, profile).Length <= limit;

        var hasMarkup = Markup.IsIn(bid);
        var isRegistered = !hasMarkup && profile.HasRegisteredCreatives;
        var isNurlMarkup = !isRegistered && (!hasMarkup || (profile.VideoNurlIsMarkup && formats.Any(Markup.IsTimed)));
        var addsToken = profile is { Win: WinSignal.Feedback, MaxTokenLength: >= TokenLength } && CanTakeToken(bid);
        var winsOnBill = profile.Win == WinSignal.Burl;

        // A registered creative gets no billing notice, so it needs a win notice.
        var wantsWinUrl = profile.Win == WinSignal.Nurl || (isRegistered && !winsOnBill);
        var addsWinUrl = wantsWinUrl && !isNurlMarkup && !nurl.HasText && Fits(Notice.WinUrl);
        var addsLossUrl = profile.SendsLosses && !lurl.HasText && Fits(Notice.LossUrl);

        var hasBillTracker =
            hasPlaceholder && Markup.Fields.Append("ext").Any(field => Placeholder.IsInBillUrl(bid[field]));
        var hasWinTracker = hasPlaceholder && !hasBillTracker && Markup.Fields.Any(field => HasTicket(bid[field]));
        var reportsWin = addsToken || addsWinUrl || HasTicket(nurl) || hasWinTracker;
        var wantsBill = !reportsWin || winsOnBill || profile.BillWithinSeconds is not null;
        var addsBillUrl = wantsBill && !isRegistered && !burl.HasText && Fits(Notice.BillUrl);
        var reportsBill = addsBillUrl || hasBillTracker || (!isRegistered && HasTicket(burl));

        var mayRelayWins = !reportsWin && (!reportsBill || (!winsOnBill && nurl.HasText));
        var isToldAtAuction = !winsOnBill && (addsToken || addsWinUrl || (!isNurlMarkup && HasTicket(nurl)));
        var mayRelayLosses = profile.SendsLosses && !addsLossUrl;
        return new()
        {
            AddsToken = addsToken,
            AddsWinUrl = addsWinUrl,
            AddsBillUrl = addsBillUrl,
            AddsLossUrl = addsLossUrl,
            HasPlaceholder = hasPlaceholder,
            Route = (reportsWin || reportsBill, isToldAtAuction) switch
            {
                (false, _) => NoticeRoute.Relay,
                (_, true) => NoticeRoute.Auction,
                _ => NoticeRoute.Render,
            },
            BuyerNeedsTicket = !hasPlaceholder && (mayRelayWins || mayRelayLosses),
            // Where only a bill is a win, a win notice counts for nothing, and so no bill is waited for.
            Rules = reportsBill && !winsOnBill ? NoticeRules.BillFollows : NoticeRules.None,
        };
    }

    /// <summary>A token of the buyer's own is kept, unless it holds the placeholder.</summary>
    private static bool CanTakeToken(Element bid)
    {
        var holder = bid["ext"][NoticeWriter.TokenField];
        var payload = holder["payload"];
        return bid["ext"] is { Exists: false } or { IsObject: true }
            && holder is { Exists: false } or { IsObject: true }
            && (!payload.Exists || Placeholder.IsIn(payload));
    }
}

using System.Globalization;
using System.Text.Json.Nodes;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>Reads Google's feedback on earlier bids from a BidRequest. It refuses nothing, since the request also asks for a bid.</summary>
internal static class BidFeedback
{
    private const string Won = "1";
    private const string Outbid = "79";
    private const string UnderFloor = "80";
    private const string WonThenPassedBack = "83";

    /// <summary>Feedback with no token is for a bid that was not ours, and is left out.</summary>
    public static OutcomeMessage[] Read(Element request)
    {
        var list = request["ext"]["bid_feedback"];
        var items = list.Node is JsonArray ? list.Items() : [];
        return [.. items.Where(item => TokenOf(item) is not null).Take(CallLimits.MaxBatch).Select(ToOutcome)];
    }

    private static string? TokenOf(Element item) =>
        item["event_notification_token"]["payload"].Text ?? item["event_notification_token"].Text;

    private static OutcomeMessage ToOutcome(Element item)
    {
        var code = item["creative_status_code"].Text;
        var kind = code switch
        {
            Won or WonThenPassedBack => OutcomeKind.Win,
            Outbid or UnderFloor => OutcomeKind.Loss,
            _ => OutcomeKind.OtherLoss,
        };
        var price = PriceOf(item["minimum_bid_to_win"]);

        // A mediation network that is ahead of the auction's winner is a further price to beat.
        var mediation = PriceOf(item["sampled_mediation_cpm_ahead_of_auction_winner"]);
        return new(TokenOf(item)!, kind, mediation > 0 ? double.MaxNumber(price, mediation) : price)
        {
            LaterAuctionPrice = code == WonThenPassedBack && mediation > 0 ? mediation : null,
        };
    }

    private static double PriceOf(Element field) =>
        double.TryParse(field.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out var price)
        && Limits.IsPrice(price)
            ? price
            : double.NaN;
}

using System.Text.Json;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>
/// Google's feedback on earlier bids, from a BidRequest. Reading it never throws, since the request also asks for a
/// bid.
/// </summary>
/// <param name="Outcomes">What could be read.</param>
/// <param name="Indexes">Each outcome's index in the feedback list.</param>
/// <param name="Unread">The other items. An item with no token may be for a bid that was not shaded here.</param>
internal sealed record BidFeedback(OutcomeMessage[] Outcomes, int[] Indexes, Rejection[] Unread)
{
    public const string Unreadable = "unreadable";

    private const int Won = 1;
    private const int Outbid = 79;
    private const int UnderFloor = 80;
    private const int WonThenPassedBack = 83;

    /// <summary>Where Protobuf's JSON puts Google's extension.</summary>
    private const string ProtobufExtension = "[com.google.doubleclick.bid_request]";

    private static readonly BidFeedback None = new([], [], []);

    /// <summary>What is wrong with the list as a whole, if anything.</summary>
    public string? Fault { get; init; }

    public bool IsWhole => Fault is null && !Array.Exists(Unread, item => item.Reason == Unreadable);

    public static BidFeedback Read(Element request)
    {
        var list = Field(request["ext"], "bid_feedback").Or(Field(request[ProtobufExtension], "bid_feedback"));
        if (!list.Exists)
        {
            return MisplacedIn(request) is { } name
                ? None with
                {
                    Fault = $"'{name}' is not read; feedback goes in ext.bid_feedback",
                }
                : None;
        }

        if (!list.IsList || list.Value.GetArrayLength() > CallLimits.MaxBatch)
            return None with { Fault = $"ext.bid_feedback must be a list of at most {CallLimits.MaxBatch:N0}" };
        var items = list.Items().Select((item, index) => (Item: item, Index: index, Outcome: ToOutcome(item))).ToList();
        var read = items.FindAll(each => each.Outcome is not null);
        return new(
            [.. read.Select(each => each.Outcome!.Value)],
            [.. read.Select(each => each.Index)],
            [
                .. items
                    .Where(each => each.Outcome is null)
                    .Select(each => new Rejection(each.Index, WhyUnread(each.Item))),
            ]
        );
    }

    /// <summary>A receipt in which each rejection has its item's index in the feedback list.</summary>
    public Receipt ReceiptFor(Disposition[] dispositions)
    {
        var receipt = Receipt.Of(dispositions);
        var rejected = receipt.Rejected.Select(rejection => rejection with { Index = Indexes[rejection.Index] });
        return receipt with { Rejected = [.. rejected.Concat(Unread).OrderBy(rejection => rejection.Index)] };
    }

    /// <summary>Protobuf's JSON may have a name in camel case.</summary>
    private static Element Field(Element owner, string name)
    {
        var field = owner[name];
        return field.Exists || !owner.IsObject
            ? field
            : owner.IgnoringCase(name.Replace("_", "", StringComparison.Ordinal));
    }

    private static string? MisplacedIn(Element request)
    {
        static bool LooksLikeFeedback(JsonProperty field) =>
            field.Value.ValueKind is JsonValueKind.Array or JsonValueKind.Object
            && field.Name.Contains("feedback", StringComparison.OrdinalIgnoreCase);

        return request.FindField(LooksLikeFeedback) ?? request["ext"].FindField(LooksLikeFeedback);
    }

    private static string WhyUnread(Element item) =>
        item.IsObject && !Field(item, NoticeWriter.TokenField).Exists ? "no-token" : Unreadable;

    private static OutcomeMessage? ToOutcome(Element item)
    {
        var holder = Field(item, NoticeWriter.TokenField);
        var code = PriceDecoder.NumberIn(Field(item, "creative_status_code").Text);
        if ((holder["payload"].Text ?? holder.Text) is not { } token || double.IsNaN(code))
            return null;
        var kind = code switch
        {
            Won or WonThenPassedBack => OutcomeKind.Win,
            Outbid or UnderFloor => OutcomeKind.Loss,
            _ => OutcomeKind.OtherLoss,
        };
        var minToWin = Field(item, "minimum_bid_to_win");
        var price = PriceDecoder.NumberIn(minToWin.Text);
        // A mediation network that is ahead of the auction's winner is a further price to beat.
        var mediation = PriceDecoder.NumberIn(Field(item, "sampled_mediation_cpm_ahead_of_auction_winner").Text);
        return new(token, kind, mediation > 0 ? Math.Max(price, mediation) : price)
        {
            Claim = WinClaim.FirstAuction,
            LaterAuctionPrice = code == WonThenPassedBack && mediation > 0 ? mediation : null,
            HasUnreadablePrice = minToWin.Exists && double.IsNaN(price),
            Paid = kind == OutcomeKind.Win && item["price"].Exists ? PriceDecoder.NumberIn(item["price"].Text) : null,
        };
    }
}

using BidOrleans.Gateway.Http;

namespace BidOrleans.Gateway.Rpc;

/// <summary>
/// Turns gRPC's messages into the bodies of the HTTP routes, which check them, and turns answers back.
/// </summary>
internal static class RpcMessages
{
    public static CampaignRequest ToRequest(V1.BidRequest request)
    {
        UnknownFields.Refuse(request);
        return new CampaignAuctionBody
        {
            Campaign = OrNull(request.Campaign),
            Value = request.HasValue ? request.Value : null,
            Floor = request.Floor,
            Features = FeaturesOf(request),
            AuctionId = OrNull(request.AuctionId),
            BaselineBid = request.HasBaselineBid ? request.BaselineBid : null,
            Impression = request.Impression,
            Exchange = request.Exchange,
        }.ToCampaignRequest();
    }

    public static OutcomeBody ToBody(V1.Outcome outcome)
    {
        UnknownFields.Refuse(outcome);
        return new()
        {
            Ticket = OrNull(outcome.Ticket),
            Won = outcome.HasWon ? outcome.Won : null,
            MinToWin = outcome.HasMinToWin ? outcome.MinToWin : null,
            Bid = outcome.HasBid ? outcome.Bid : null,
            Placed = outcome.HasPlaced ? outcome.Placed : null,
            LossCode = outcome.HasLossCode ? outcome.LossCode : null,
        };
    }

    public static V1.BidReply ToReply(BidResult result)
    {
        var reply = new V1.BidReply
        {
            ModelVersion = result.ModelVersion,
            Ticket = result.Ticket ?? "",
            Reason = result.Reason ?? "",
            Fallback = result.Fallback,
            Arm = result.Arm ?? "",
        };
        if (result.Bid is { } bid)
            reply.Bid = bid;
        if (result.WinProbability is { } chance)
            reply.WinProbability = chance;
        if (result.ExpectedSurplus is { } surplus)
            reply.ExpectedSurplus = surplus;
        return reply;
    }

    public static V1.Receipt ToReply(Receipt receipt) =>
        new()
        {
            Accepted = receipt.Accepted,
            Duplicates = receipt.Duplicates,
            Rejected =
            {
                receipt.Rejected.Select(each => new V1.Rejection { Index = each.Index, Reason = each.Reason }),
            },
        };

    private static string? OrNull(string text) => text.Length == 0 ? null : text;

    private static FeatureSet FeaturesOf(V1.BidRequest request)
    {
        var features = new FeatureSet();
        for (var i = 0; i < request.Features.Count; i++)
        {
            var feature = request.Features[i];
            UnknownFields.Refuse(feature);
            var name = FeatureRules.CheckName(feature.Name);
            if (feature.HasCategory)
                FeatureRules.Add(features, name, FeatureRules.Category(name, feature.Category));
            else if (feature.HasNumber)
                FeatureRules.Add(features, name, Feature.Numeric(name, feature.Number));
        }

        return features;
    }
}

using System.Text.Json.Serialization;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.Http;

/// <summary>The JSON of the routes.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    PropertyNameCaseInsensitive = true,
    MaxDepth = RequestBody.MaxDepth,
    AllowDuplicateProperties = false,
    UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
    Converters = [typeof(FeatureSetConverter)]
)]
[JsonSerializable(typeof(AuctionBody))]
[JsonSerializable(typeof(AuctionBody[]))]
[JsonSerializable(typeof(CampaignAuctionBody[]))]
[JsonSerializable(typeof(BidResult))]
[JsonSerializable(typeof(IReadOnlyList<BidResult>))]
[JsonSerializable(typeof(OutcomeBody[]))]
[JsonSerializable(typeof(Receipt))]
[JsonSerializable(typeof(ImportBody))]
[JsonSerializable(typeof(ImportReceipt))]
[JsonSerializable(typeof(WinCurveReply))]
[JsonSerializable(typeof(ProblemBody))]
internal sealed partial class WireJson : JsonSerializerContext { }

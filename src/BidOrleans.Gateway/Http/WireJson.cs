using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.Http;

/// <summary>The JSON of the routes.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    PropertyNameCaseInsensitive = true,
    MaxDepth = RequestBody.MaxDepth,
    AllowDuplicateProperties = false,
    Converters = [typeof(FeatureSetConverter)]
)]
[JsonSerializable(typeof(AuctionBody))]
[JsonSerializable(typeof(AuctionBody[]))]
[JsonSerializable(typeof(BidResult))]
[JsonSerializable(typeof(IReadOnlyList<BidResult>))]
[JsonSerializable(typeof(OutcomeBody[]))]
[JsonSerializable(typeof(Receipt))]
[JsonSerializable(typeof(ImportBody))]
[JsonSerializable(typeof(ImportReceipt))]
[JsonSerializable(typeof(WinCurveReply))]
[JsonSerializable(typeof(ProblemBody))]
internal sealed partial class WireJson : JsonSerializerContext
{
    /// <summary>By reflection, because generated code would overwrite the defaults of init-only properties. A misspelt setting is an error.</summary>
    public static JsonTypeInfo<T> Strict<T>() => (JsonTypeInfo<T>)StrictOptions.GetTypeInfo(typeof(T));

    private static JsonSerializerOptions StrictOptions { get; } =
        new(JsonSerializerDefaults.Web)
        {
            TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
            NumberHandling = JsonNumberHandling.Strict,
            UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
            RespectNullableAnnotations = true,
            RespectRequiredConstructorParameters = true,
            AllowDuplicateProperties = false,
            MaxDepth = RequestBody.MaxDepth,
            Converters =
            {
                new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false),
                new ZonedTimeConverter(),
            },
        };
}

using Microsoft.OpenApi;

namespace BidOrleans.Gateway;

/// <summary>What OpenAPI says of the routes' parameters. A name means the same on every route.</summary>
internal static class ApiParameters
{
    private static readonly Dictionary<string, string> Descriptions = new(StringComparer.OrdinalIgnoreCase)
    {
        ["id"] = "The campaign's id.",
        ["limit"] = "How many to give at most.",
        ["cursor"] = "The 'next' of the page before.",
        ["search"] = "A part of an id, in any capitals.",
        ["warning"] = "A warning's code, or 'any'.",
        ["sort"] =
            "'id', which is the default, or the most first of 'trouble', 'spend', 'surplus', 'wins' or 'budget'.",
        ["reverse"] = "Whether to turn the order round.",
        ["from"] = "The first day, such as 2030-06-01.",
        ["to"] = "The last day.",
        ["paused"] = "Whether the campaign is to make no bid until it is resumed.",
        ["exchange"] = "A short name for the exchange. If a profile has that name, it is used.",
        ["If-Match"] =
            "The ETag of the campaign's settings as they were read. If they have changed, the answer is 412.",
        ["ticket"] = "The bid's ticket.",
        ["minToWin"] = "The least bid that would have won.",
        ["price"] = "What the win cost, in the encoding of the exchange's profile.",
        ["loss"] = "The exchange's loss code.",
    };

    public static string? Describe(string name) => Descriptions.GetValueOrDefault(name);

    public static OpenApiParameter Text(string name, ParameterLocation place) =>
        new()
        {
            Name = name,
            In = place,
            Description = Describe(name),
            Schema = new OpenApiSchema { Type = JsonSchemaType.String },
        };

    public static OpenApiParameter Deadline() =>
        new()
        {
            Name = Wire.DeadlineHeader,
            In = ParameterLocation.Header,
            Description =
                "The milliseconds that the cluster may take, after which the answer is the campaign's fallback or 503.",
            Schema = new OpenApiSchema
            {
                Type = JsonSchemaType.Integer,
                Minimum = "1",
                Maximum = "25000",
            },
        };
}

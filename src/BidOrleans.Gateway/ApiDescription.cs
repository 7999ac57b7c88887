using System.Text.Json.Nodes;
using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.Http;
using BidOrleans.Learning.Noise;
using BidOrleans.Messages;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.OpenApi;

namespace BidOrleans.Gateway;

/// <summary>What the OpenAPI document cannot learn from the routes' signatures.</summary>
internal static class ApiDescription
{
    private const string AnyType = "*/*";
    private const string KeyScheme = "key";
    private const string ProblemType = "application/problem+json";

    // These are nullable in the code, so that a missing one can be named.
    private static readonly Dictionary<Type, string[]> RequiredFields = new()
    {
        [typeof(AuctionBody)] = ["value"],
        [typeof(CampaignAuctionBody)] = ["campaign", "value"],
        [typeof(OutcomeBody)] = ["ticket"],
        [typeof(PastBidBody)] = ["value", "bid", "won"],
        [typeof(ImportBody)] = ["importId", "rows"],
    };

    /// <summary>The strings that have a fixed set of values.</summary>
    private static readonly Dictionary<(Type Owner, string Field), IReadOnlyCollection<string>> Choices = new()
    {
        [(typeof(CampaignSettings), "policy")] = Policies.Names,
        [(typeof(CampaignSettings), "noise")] = NoiseFamily.Names,
        [(typeof(CampaignSettings), "warmup")] = ["safe", "paper"],
        [(typeof(Budget), "objective")] = Budget.Objectives,
        [(typeof(Budget), "reserve")] = Budget.Reserves,
        [(typeof(CampaignStatus), "policy")] = Policies.Names,
        [(typeof(CampaignStatus), "warningCodes")] = WarningCodes.All,
        [(typeof(LearnedFeature), "kind")] = ["number", "category"],
        [(typeof(BidResult), "arm")] = BidResult.Arms,
        [(typeof(BidResult), "reason")] = NoBid.Plain,
        [(typeof(WinCurveReply), "reason")] = NoBid.Plain,
        [(typeof(Rejection), "reason")] = [.. Enum.GetValues<Disposition>().Select(Rejection.ReasonFor).Distinct()],
    };

    /// <summary>
    /// Describes a JSON body. It is read whatever its content type says, so that <c>curl -d</c> works.
    /// </summary>
    public static RouteHandlerBuilder Takes<T>(this RouteHandlerBuilder route, bool optional = false)
        where T : notnull => route.Accepts<T>(optional, "application/json", AnyType);

    /// <summary>The route reads the header of a bid's deadline.</summary>
    public static RouteHandlerBuilder WithDeadline(this RouteHandlerBuilder route) =>
        route.WithParameters(ApiParameters.Deadline());

    /// <summary>The route changes a campaign only if its settings still have a given ETag.</summary>
    public static RouteHandlerBuilder WithIfMatch(this RouteHandlerBuilder route) =>
        route.WithParameters(ApiParameters.Text("If-Match", ParameterLocation.Header));

    /// <summary>The route reads its query itself.</summary>
    public static RouteHandlerBuilder WithQuery(this RouteHandlerBuilder route, string[] names) =>
        route.WithParameters(Array.ConvertAll(names, name => ApiParameters.Text(name, ParameterLocation.Query)));

    public static void Configure(OpenApiOptions options)
    {
        var comments = new SchemaComments();
        options
            .AddDocumentTransformer(DescribeDocument)
            .AddDocumentTransformer(comments)
            .AddOperationTransformer(DescribeOperationAsync)
            .AddSchemaTransformer(DescribeSchema)
            .AddSchemaTransformer(comments);
    }

    private static RouteHandlerBuilder WithParameters(
        this RouteHandlerBuilder route,
        params OpenApiParameter[] parameters
    ) =>
        route.AddOpenApiOperationTransformer(
            (operation, _, _) =>
            {
                operation.Parameters = [.. operation.Parameters ?? [], .. parameters];
                return Task.CompletedTask;
            }
        );

    private static Task DescribeDocument(
        OpenApiDocument document,
        OpenApiDocumentTransformerContext context,
        CancellationToken cancellation
    )
    {
        document.Info = new()
        {
            Title = "BidOrleans",
            Version = "v1",
            Description = "Bid shading for first-price auctions.",
        };
        var key = new OpenApiSecurityScheme
        {
            Type = SecuritySchemeType.Http,
            Scheme = "bearer",
            Description = "Needed once the gateway has keys.",
        };
        document.AddComponent<IOpenApiSecurityScheme>(KeyScheme, key);
        return Task.CompletedTask;
    }

    private static async Task DescribeOperationAsync(
        OpenApiOperation operation,
        OpenApiOperationTransformerContext context,
        CancellationToken cancellation
    )
    {
        var route = context.Description;
        var path = route.RelativePath!.Trim('/');
        var about = ApiOperations.All[$"{route.HttpMethod} {path}"];
        operation.OperationId = about.Id;
        operation.Summary = about.Summary;
        operation.Description = about.Description;
        operation.RequestBody?.Content?.Remove(AnyType);
        foreach (var parameter in operation.Parameters?.OfType<OpenApiParameter>() ?? [])
            parameter.Description ??= ApiParameters.Describe(parameter.Name!);
        var needsKey =
            route.ActionDescriptor.EndpointMetadata.OfType<AudienceOf>().LastOrDefault()?.Audience != Audience.Anyone;
        if (needsKey)
            operation.Security = [new() { [new(KeyScheme, context.Document)] = [] }];

        int[] statuses =
        [
            403,
            500,
            .. about.Problems,
            .. path.StartsWith("v1/", StringComparison.Ordinal) ? (int[])[400, 404, 429, 503] : [],
            .. needsKey ? (int[])[401] : [],
            .. operation.RequestBody is null ? [] : (int[])[413, 415],
        ];
        context.Document!.AddComponent(
            nameof(ProblemBody),
            await context.GetOrCreateSchemaAsync(typeof(ProblemBody), null, cancellation)
        );
        foreach (var status in statuses.Distinct().Order())
        {
            operation.Responses![$"{status}"] = new OpenApiResponse
            {
                Description = ReasonPhrases.GetReasonPhrase(status),
                Content = new Dictionary<string, OpenApiMediaType>
                {
                    [ProblemType] = new()
                    {
                        Schema = new OpenApiSchemaReference(nameof(ProblemBody), context.Document),
                    },
                },
            };
        }
    }

    private static Task DescribeSchema(
        OpenApiSchema schema,
        OpenApiSchemaTransformerContext context,
        CancellationToken cancellation
    )
    {
        var type = context.JsonTypeInfo.Type;
        if (type == typeof(FeatureSet))
        {
            schema.Type = JsonSchemaType.Object;
            schema.Items = null;
            schema.AdditionalProperties = new OpenApiSchema
            {
                Type = JsonSchemaType.String | JsonSchemaType.Number | JsonSchemaType.Boolean | JsonSchemaType.Null,
            };
        }

        if (RequiredFields.TryGetValue(type, out var fields))
            schema.Required = fields.ToHashSet();
        if (
            context.JsonPropertyInfo is { } field
            && Choices.TryGetValue((field.DeclaringType, field.Name), out var choices)
        )
        {
            var text = schema.Items as OpenApiSchema ?? schema;
            text.Enum = [.. choices.Select(choice => JsonValue.Create(choice))];
            if (text.Type?.HasFlag(JsonSchemaType.Null) == true)
                text.Enum.Add(null!);
        }

        return Task.CompletedTask;
    }
}

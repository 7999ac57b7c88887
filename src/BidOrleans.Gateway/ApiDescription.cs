using System.Text.Json.Nodes;
using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.Http;
using BidOrleans.Learning.Noise;
using BidOrleans.Messages;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace BidOrleans.Gateway;

/// <summary>The calls with which a route describes itself, and what the framework cannot infer for OpenAPI.</summary>
internal static class ApiDescription
{
    private const string AnyType = "*/*";
    private const string KeyScheme = "key";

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

    /// <summary>Generated clients name their methods by <paramref name="id"/>, so it must never change.</summary>
    public static RouteHandlerBuilder Describe(
        this RouteHandlerBuilder route,
        string id,
        string summary,
        string description
    ) => route.WithName(id).WithSummary(summary).WithDescription(description);

    /// <summary>The statuses with which a route, or every route of a group, may answer with problem details.</summary>
    public static T Refuses<T>(this T routes, params int[] statuses)
        where T : IEndpointConventionBuilder =>
        routes.WithMetadata([
            .. statuses.Select(status => new ProducesResponseTypeMetadata(
                status,
                typeof(ProblemBody),
                [Problem.MediaType]
            )),
        ]);

    /// <summary>A body is read whatever its content type says, so that <c>curl -d</c> works.</summary>
    public static RouteHandlerBuilder Takes<T>(
        this RouteHandlerBuilder route,
        bool optional = false,
        string type = "application/json"
    )
        where T : notnull => route.Accepts<T>(optional, type, AnyType).Refuses(413, 415);

    public static RouteHandlerBuilder WithDeadline(this RouteHandlerBuilder route) =>
        route.WithParameter(
            ParameterLocation.Header,
            Wire.DeadlineHeader,
            "The milliseconds that the cluster may take, after which the answer is the campaign's fallback or 503.",
            new()
            {
                Type = JsonSchemaType.Integer,
                Minimum = "1",
                Maximum = $"{BidHandler.LongestDeadline}",
            }
        );

    public static RouteHandlerBuilder WithIfMatch(this RouteHandlerBuilder route) =>
        route
            .WithParameter(
                ParameterLocation.Header,
                "If-Match",
                "The ETag of the campaign's settings as they were read. If they have changed, the answer is 412."
            )
            .Refuses(412);

    /// <summary>For a query parameter that the handler reads for itself.</summary>
    public static RouteHandlerBuilder WithQuery(this RouteHandlerBuilder route, string name, string description) =>
        route.WithParameter(ParameterLocation.Query, name, description);

    public static void Configure(OpenApiOptions options)
    {
        var comments = new SchemaComments();
        options
            .AddDocumentTransformer(DescribeDocument)
            .AddDocumentTransformer(comments)
            .AddOperationTransformer(DescribeOperation)
            .AddSchemaTransformer(DescribeSchema)
            .AddSchemaTransformer(comments);
    }

    private static RouteHandlerBuilder WithParameter(
        this RouteHandlerBuilder route,
        ParameterLocation place,
        string name,
        string description,
        OpenApiSchema? schema = null
    ) =>
        route.AddOpenApiOperationTransformer(
            (operation, _, _) =>
            {
                (operation.Parameters ??= []).Add(
                    new OpenApiParameter
                    {
                        Name = name,
                        In = place,
                        Description = description,
                        Schema = schema ?? new() { Type = JsonSchemaType.String },
                    }
                );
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

    private static Task DescribeOperation(
        OpenApiOperation operation,
        OpenApiOperationTransformerContext context,
        CancellationToken cancellation
    )
    {
        operation.RequestBody?.Content?.Remove(AnyType);
        operation.Parameters?.FirstOrDefault(parameter => parameter.Name == "id")?.Description = "The campaign's id.";
        var metadata = context.Description.ActionDescriptor.EndpointMetadata;
        if (metadata.OfType<AudienceOf>().LastOrDefault()?.Audience == Audience.Anyone)
            operation.Responses!.Remove("401");
        else
            operation.Security = [new() { [new(KeyScheme, context.Document)] = [] }];
        return Task.CompletedTask;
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

using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.Http;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace BidOrleans.Gateway;

/// <summary>What the OpenAPI document cannot learn from the routes' signatures.</summary>
internal static class ApiDescription
{
    private const string AnyType = "*/*";
    private const string KeyScheme = "key";

    /// <summary>Describes a JSON body. It is read whatever its content type says, so that <c>curl -d</c> works.</summary>
    public static RouteHandlerBuilder Takes<T>(this RouteHandlerBuilder route, bool optional = false)
        where T : notnull => route.Accepts<T>(optional, "application/json", AnyType);

    public static RouteGroupBuilder WithProblems(this RouteGroupBuilder routes) =>
        routes.WithMetadata([
            .. ((int[])[400, 401, 403, 404, 429, 503]).Select(status => new ProducesResponseTypeMetadata(
                status,
                typeof(ProblemBody),
                ["application/problem+json"]
            )),
        ]);

    public static void Configure(OpenApiOptions options) =>
        options
            .AddDocumentTransformer(
                (document, _, _) =>
                {
                    document.Info = new()
                    {
                        Title = "BidOrleans",
                        Version = "v1",
                        Description = "Bid shading for first-price auctions.",
                    };
                    document.AddComponent<IOpenApiSecurityScheme>(
                        KeyScheme,
                        new OpenApiSecurityScheme
                        {
                            Type = SecuritySchemeType.Http,
                            Scheme = "bearer",
                            Description = "Needed once the gateway has keys.",
                        }
                    );
                    return Task.CompletedTask;
                }
            )
            .AddOperationTransformer(
                (operation, context, _) =>
                {
                    operation.RequestBody?.Content?.Remove(AnyType);
                    if (
                        context
                            .Description.ActionDescriptor.EndpointMetadata.OfType<AudienceOf>()
                            .LastOrDefault()
                            ?.Audience != Audience.Anyone
                    )
                    {
                        operation.Security = [new() { [new(KeyScheme, context.Document)] = [] }];
                    }

                    return Task.CompletedTask;
                }
            )
            .AddSchemaTransformer(
                (schema, context, _) =>
                {
                    var type = context.JsonTypeInfo.Type;
                    if (type == typeof(FeatureSet))
                    {
                        (schema.Type, schema.Items, schema.AdditionalProperties) = (
                            JsonSchemaType.Object,
                            null,
                            new OpenApiSchema
                            {
                                Type =
                                    JsonSchemaType.String
                                    | JsonSchemaType.Number
                                    | JsonSchemaType.Boolean
                                    | JsonSchemaType.Null,
                            }
                        );
                    }

                    if (RequiredFields(type) is { } fields)
                        schema.Required = fields.ToHashSet();
                    return Task.CompletedTask;
                }
            );

    // These are nullable in the code, so that a missing one can be named.
    private static string[]? RequiredFields(Type type) =>
        type == typeof(AuctionBody) ? ["value"]
        : type == typeof(OutcomeBody) ? ["ticket", "won"]
        : type == typeof(PastBidBody) ? ["value", "bid", "won"]
        : type == typeof(ImportBody) ? ["importId", "rows"]
        : null;
}

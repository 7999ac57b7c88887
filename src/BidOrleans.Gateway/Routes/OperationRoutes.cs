using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.Http;

namespace BidOrleans.Gateway.Routes;

internal static class OperationRoutes
{
    public static void Map(WebApplication app, RouteGroupBuilder v1)
    {
        var health = app.MapGroup("/health").For(Audience.Anyone);
        health.MapGet("live", () => "live");
        health.MapGet("ready", async (Readiness readiness) => Answer("ready", await readiness.WhyNotReadyAsync()));
        health.MapGet("serving", async (Readiness readiness) =>
            Answer("serving", await readiness.WhyNotServingAsync())
        );
        v1.MapGet("key", (HttpContext context) => KeyInfo.Of(Caller.Of(context))).For(Audience.Readers);
        app.MapPrometheusScrapingEndpoint().For(Audience.Monitors);
        app.MapOpenApi().For(Audience.Anyone);
    }

    private static string Answer(string state, string? whyNot) =>
        whyNot is null ? state : throw new Problem(503, whyNot);
}

/// <summary>The key of a request.</summary>
/// <param name="Name">Its name in the settings, or null where the gateway has no keys.</param>
/// <param name="Role"><c>admin</c>, <c>bidder</c> or <c>reader</c>.</param>
internal sealed record KeyInfo(string? Name, string Role)
{
    public static KeyInfo Of(Caller caller) => new(caller.Name, caller.Role.ToString().ToLowerInvariant());
}

using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.Http;

namespace BidOrleans.Gateway.Routes;

internal static class OperationRoutes
{
    public static void Map(WebApplication app, RouteGroupBuilder v1)
    {
        var health = app.MapGroup("/health").Refuses(403, 500).For(Audience.Anyone);
        health
            .MapGet("live", () => "live")
            .Describe("isLive", "Whether the process is running", "Restart it if this does not answer.");
        health
            .MapGet("ready", async (Readiness readiness) => Answer("ready", await readiness.WhyNotReadyAsync()))
            .Describe(
                "isReady",
                "Whether the cluster answers",
                "Fails while no silo answers, and while the process is stopping."
            )
            .Refuses(503);
        health
            .MapGet("serving", async (Readiness readiness) => Answer("serving", await readiness.WhyNotServingAsync()))
            .Describe(
                "isServing",
                "Whether it can answer bids",
                "Like ready, but it also holds while the cluster is down and this gateway can still fall back."
            )
            .Refuses(503);
        v1.MapGet("key", (HttpContext context) => KeyInfo.Of(Caller.Of(context)))
            .Describe("getKey", "Show the caller's key", "Gives its name and its role, and never the key.")
            .For(Audience.Readers);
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

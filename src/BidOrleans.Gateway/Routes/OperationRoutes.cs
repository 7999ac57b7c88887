using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.Http;

namespace BidOrleans.Gateway.Routes;

internal static class OperationRoutes
{
    public static void Map(WebApplication app)
    {
        var health = app.MapGroup("/health").For(Audience.Anyone);
        health.MapGet("live", () => "live");
        health.MapGet("ready", async (Readiness readiness) => Answer("ready", await readiness.WhyNotReadyAsync()));
        health.MapGet("serving", async (Readiness readiness) =>
            Answer("serving", await readiness.WhyNotServingAsync())
        );
        app.MapPrometheusScrapingEndpoint().For(Audience.Monitors);
        app.MapOpenApi().For(Audience.Anyone);
    }

    private static string Answer(string state, string? whyNot) =>
        whyNot is null ? state : throw new Problem(503, whyNot);
}

using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.Http;

namespace BidOrleans.Gateway.Routes;

internal static class OperationRoutes
{
    public static void Map(WebApplication app)
    {
        app.MapGet("/health/live", () => "live").For(Audience.Anyone).WithSummary("Whether the process is running");
        app.MapGet("/health/ready", async (Readiness readiness, CancellationToken cancellation) =>
                await readiness.WhyNotAsync(cancellation) is { } cause ? throw new Problem(503, cause) : "ready"
            )
            .For(Audience.Anyone)
            .Produces<ProblemBody>(503, "application/problem+json")
            .WithSummary("Whether to send it requests");
        app.MapPrometheusScrapingEndpoint();
        app.MapOpenApi().For(Audience.Anyone);
    }
}

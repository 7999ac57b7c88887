using BidOrleans.Gateway.Access;

namespace BidOrleans.Gateway.Http;

/// <summary>What every request passes: access control on the way in, and problem details for whatever goes wrong.</summary>
internal sealed partial class AdmissionMiddleware(
    RequestDelegate next,
    AccessControl access,
    Readiness readiness,
    GatewayMetrics metrics,
    ILogger<AdmissionMiddleware> logger
)
{
    public async Task InvokeAsync(HttpContext context)
    {
        Problem? problem;
        try
        {
            Admit(context);
            await next(context);
            problem = UnexplainedRefusal(context.Response);
        }
        catch (Exception) when (context.RequestAborted.IsCancellationRequested)
        {
            return;
        }
        catch (Exception failure)
        {
            if ((problem = Problem.Of(failure)) is null)
                Failed(logger, failure, context.GetEndpoint()?.DisplayName);
            problem ??= new(500, "The gateway failed. Its log has the cause.");
        }

        if (problem is null)
            return;
        metrics.Refused(problem.Status);
        if (context.Response.HasStarted)
            context.Abort();
        else
            await problem.WriteAsync(context.Response);
    }

    /// <summary>Routing refuses with a bare status, and every refusal must say why.</summary>
    private static Problem? UnexplainedRefusal(HttpResponse response) =>
        response switch
        {
            { HasStarted: true } or { StatusCode: < 400 } => null,
            { StatusCode: 404 } => new(404, "There is no such route."),
            { StatusCode: 405 } => new(405, "The route does not take that method."),
            _ => new(response.StatusCode, "The request could not be read."),
        };

    private void Admit(HttpContext context)
    {
        context.Response.Headers.XContentTypeOptions = "nosniff";
        access.Admit(context);
        var needsCluster = context.Request.Path.StartsWithSegments("/v1", StringComparison.OrdinalIgnoreCase);
        if (needsCluster && !readiness.IsConnected)
            throw new Problem(503, "The gateway is still waiting for the cluster.");
    }

    [LoggerMessage(20, LogLevel.Error, "A request to {Route} failed.")]
    private static partial void Failed(ILogger logger, Exception failure, string? route);
}

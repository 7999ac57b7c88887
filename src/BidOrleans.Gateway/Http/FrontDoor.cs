using BidOrleans.Gateway.Access;

namespace BidOrleans.Gateway.Http;

/// <summary>What every request passes: access control on the way in, and problem details for whatever goes wrong.</summary>
internal sealed partial class FrontDoor(
    RequestDelegate next,
    AccessControl access,
    Readiness readiness,
    GatewayMetrics metrics,
    ILogger<FrontDoor> logger
)
{
    public async Task InvokeAsync(HttpContext context)
    {
        Problem? problem;
        try
        {
            context.Response.Headers.XContentTypeOptions = "nosniff";
            access.Admit(context);
            if (
                !readiness.IsConnected
                && context.Request.Path.StartsWithSegments("/v1", StringComparison.OrdinalIgnoreCase)
            )
            {
                throw new Problem(503, "The gateway is still waiting for the cluster.");
            }

            await next(context);
            problem = context.Response is { HasStarted: false, StatusCode: >= 400 and var status }
                ? new(
                    status,
                    status switch
                    {
                        404 => "There is no such route.",
                        405 => "The route does not take that method.",
                        _ => "The request could not be read.",
                    }
                )
                : null;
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

    [LoggerMessage(20, LogLevel.Error, "A request to {Route} failed.")]
    private static partial void Failed(ILogger logger, Exception failure, string? route);
}

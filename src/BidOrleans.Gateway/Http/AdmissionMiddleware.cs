using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.Rpc;

namespace BidOrleans.Gateway.Http;

/// <summary>Checks access before each request, and turns any failure into problem details.</summary>
internal sealed class AdmissionMiddleware(
    RequestDelegate next,
    AccessControl access,
    Readiness readiness,
    Refusals refusals
)
{
    public async Task InvokeAsync(HttpContext context)
    {
        Exception? refused;
        try
        {
            Admit(context);
            await next(context);
            refused = UnexplainedRefusal(context.Response);
        }
        catch (Exception) when (context.RequestAborted.IsCancellationRequested)
        {
            return;
        }
        catch (Exception failure)
        {
            refused = failure;
        }

        if (refused is null)
            return;
        var problem = refusals.Of(refused, context.GetEndpoint()?.DisplayName);
        if (context.Response.HasStarted)
            context.Abort();
        else if (RpcProblems.IsRpc(context))
            RpcProblems.Write(problem, context.Response);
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
        QueryRules.Check(context);
        if (!readiness.IsConnected && NeedsCluster(context))
            throw new Problem(503, Readiness.Waiting);
    }

    /// <summary>A notice is let in, so that its route can hold it before it refuses.</summary>
    private static bool NeedsCluster(HttpContext context) =>
        (
            context.Request.Path.StartsWithSegments("/v1", StringComparison.OrdinalIgnoreCase, out var rest)
            && !rest.StartsWithSegments("/notices", StringComparison.OrdinalIgnoreCase)
        ) || RpcProblems.IsRpc(context);
}

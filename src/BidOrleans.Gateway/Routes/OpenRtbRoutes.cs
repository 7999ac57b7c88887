using System.ComponentModel;
using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.Http;
using BidOrleans.Gateway.OpenRtb;

namespace BidOrleans.Gateway.Routes;

internal sealed class OpenRtbRoutes(
    Shader shader,
    OutcomeSender sender,
    BidOrleansClient client,
    GatewaySettings settings,
    GatewayMetrics metrics
)
{
    /// <summary>The reasons why bids were taken out of the response.</summary>
    public const string DroppedHeader = "BidOrleans-Dropped";

    /// <summary>What became of each bid, in the order in which they were sent.</summary>
    public const string BidsHeader = "BidOrleans-Bids";

    /// <summary>
    /// Whether the request's feedback was durable by the time of the answer, or some of it could not be read.
    /// </summary>
    public const string FeedbackHeader = "BidOrleans-Feedback";

    private const string AboutExchange = "A short name for the exchange. If a profile has that name, it is used.";

    private static readonly string[] ProxyHeaders =
    [
        "Forwarded",
        "X-Forwarded-For",
        "X-Forwarded-Host",
        "X-Forwarded-Proto",
        "X-Real-IP",
        "Via",
    ];

    public void Map(RouteGroupBuilder v1)
    {
        var routes = v1.MapGroup("openrtb").For(Audience.Bidders).WithMetadata(QueryRules.Tolerant);
        routes
            .MapPost("shade", ShadeAsync)
            .Describe(
                "shadeResponse",
                "Shade an OpenRTB response",
                "Each bid's price is its value, and its cid the campaign. The answer is 204 if no bid is left."
            )
            .Refuses(409)
            .Takes<ShadeBody>()
            .Produces<JsonObject>()
            .Produces(204)
            .WithDeadline();
        routes
            .MapPost("feedback", TakeFeedbackAsync)
            .Describe(
                "takeFeedback",
                "Take the feedback in a BidRequest",
                "For requests that get no bid. The outcomes are durable when this answers."
            )
            .Takes<JsonObject>()
            .Produces<Receipt>();
    }

    private static ValueTask<JsonDocument> ReadAsync(HttpRequest request) =>
        RequestBody.ReadAsync(request, state: 0, static (json, _) => RequestBody.ParseDocument(json));

    private async Task ShadeAsync([Description(AboutExchange)] string? exchange, HttpContext context)
    {
        using var document = await ReadAsync(context.Request);
        var body = new Element(document);
        var request = body.RequiredObject("request");

        // Feedback reports spend, so it is sent first, and an error in the bids cannot lose it.
        var read = BidFeedback.Read(request);
        var feedback = read.Outcomes.Length > 0 ? sender.SendAsync(read.Outcomes) : null;
        var call = new ShadeCall(
            request,
            new(body.RequiredObject("response")),
            settings.OpenRtb.Find(exchange ?? body[ExchangeName.Field].Text),
            Caller.Of(context),
            BaseUrlOf(context.Request)
        );
        var deadline = BidHandler.DeadlineOf(context.Request) ?? shader.DeadlineFor(request);
        var storing = feedback?.WaitAsync(deadline);
        var decisions = await shader.ShadeAsync(call, deadline);
        if (storing is not null)
        {
            await ((Task)storing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            context.Response.Headers[FeedbackHeader] = storing is { IsCompletedSuccessfully: true, Result: true }
                ? "stored"
                : "pending";
        }

        if (!read.IsWhole)
        {
            context.Response.Headers[FeedbackHeader] = BidFeedback.Unreadable;
            metrics.UnreadableFeedback();
        }

        if (decisions.Length > 0)
            context.Response.Headers[BidsHeader] = string.Join(", ", Array.ConvertAll(decisions, each => each.Summary));
        var dropped = Array.FindAll(decisions, decision => decision.Price is null);
        if (dropped.Length > 0)
            context.Response.Headers[DroppedHeader] = string.Join(", ", dropped.Select(each => each.Reason).Distinct());
        if (dropped.Length < decisions.Length)
            await ResponseBody.WriteAsync(context.Response, call.Response.ToBytes());
        else
            context.Response.StatusCode = StatusCodes.Status204NoContent;
    }

    private async Task<Receipt> TakeFeedbackAsync([Description(AboutExchange)] string? exchange, HttpContext context)
    {
        settings.OpenRtb.Find(exchange);
        using var document = await ReadAsync(context.Request);
        var body = new Element(document);
        if (!body.IsObject)
            throw new Problem(400, "The body must be a BidRequest.");
        var feedback = BidFeedback.Read(body["request"].Or(body));
        if (!feedback.IsWhole)
            metrics.UnreadableFeedback();
        if (feedback.Fault is { } fault)
            throw new Problem(400, $"{fault}.", "ext.bid_feedback");
        var outcomes = feedback.Outcomes;
        var dispositions =
            outcomes.Length == 0
                ? []
                : await client.Outcomes.ReportAsync(campaign: null, outcomes, CancellationToken.None);
        metrics.Reported(outcomes, dispositions);
        return feedback.ReceiptFor(dispositions);
    }

    /// <summary>
    /// The base of notice URLs. Without <c>PublicUrl</c>, the request's own host is used only for a direct call on
    /// loopback, since an exchange can seldom reach the address that a bidder uses.
    /// </summary>
    private string? BaseUrlOf(HttpRequest request)
    {
        if (!string.IsNullOrEmpty(settings.PublicUrl))
            return settings.PublicUrl.TrimEnd('/');
        var isDirect =
            request.HttpContext.Connection.LocalIpAddress is { } local
            && IPAddress.IsLoopback(local)
            && AccessControl.IsLoopback(request.Host)
            && !Array.Exists(ProxyHeaders, request.Headers.ContainsKey);
        return isDirect ? $"{request.Scheme}://{request.Host}" : null;
    }

    /// <summary>An auction, and the bids that the bidder would make at full value.</summary>
    /// <param name="Request">An OpenRTB 2.5 or 2.6 BidRequest.</param>
    /// <param name="Response">A BidResponse in which each bid's price is its value, and its cid the campaign.</param>
    internal sealed record ShadeBody(JsonObject Request, JsonObject Response);
}

using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.Http;
using BidOrleans.Gateway.OpenRtb;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.Routes;

internal static class OpenRtbRoutes
{
    private static readonly JsonDocumentOptions Reading = new()
    {
        MaxDepth = RequestBody.MaxDepth,
        AllowDuplicateProperties = false,
    };

    // Exchanges look for ${MACROS} and markup in the text as it stands, so only what JSON requires is escaped.
    private static readonly JsonSerializerOptions Writing = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static void Map(RouteGroupBuilder v1)
    {
        v1.MapPost("openrtb/shade", ShadeAsync)
            .For(Audience.Bidders)
            .Takes<ShadeBody>()
            .Produces<JsonObject>()
            .Produces(204)
            .WithSummary("Shade the first-price bids of an OpenRTB response");
        v1.MapMethods(
                "notices/win",
                ["GET", "POST"],
                (string? ticket, string? minToWin, string? price, BidOrleansClient client, GatewayMetrics metrics) =>
                    TakeAsync(new(ticket, Notice.Won, minToWin, price), client, metrics)
            )
            .For(Audience.Anyone)
            .Produces(204)
            .WithSummary("An exchange's win notice");
        v1.MapMethods(
                "notices/loss",
                ["GET", "POST"],
                (
                    string? ticket,
                    string? loss,
                    string? minToWin,
                    string? price,
                    BidOrleansClient client,
                    GatewayMetrics metrics
                ) => TakeAsync(new(ticket, loss, minToWin, price), client, metrics)
            )
            .For(Audience.Anyone)
            .Produces(204)
            .WithSummary("An exchange's loss notice");
    }

    private static async Task<IResult> ShadeAsync(Shader shader, GatewaySettings settings, HttpContext context)
    {
        var body = new Element(Parse((await RequestBody.ReadBytesAsync(context.Request)).Span), "");
        var baseUrl = string.IsNullOrEmpty(settings.PublicUrl)
            ? $"{context.Request.Scheme}://{context.Request.Host}"
            : settings.PublicUrl.TrimEnd('/');
        var (request, response) = (body["request"].RequiredObject(), body["response"].RequiredObject());
        return await shader.ShadeAsync(
            request,
            response,
            Caller.Of(context),
            baseUrl,
            BidRoutes.DeadlineOf(context.Request)
        )
            ? Results.Text(response.Node!.ToJsonString(Writing), "application/json; charset=utf-8")
            : Results.NoContent();
    }

    /// <summary>Strings are decoded lazily, so a broken one is looked for now, before any bid is made.</summary>
    private static JsonNode? Parse(ReadOnlySpan<byte> json)
    {
        try
        {
            if (!System.Text.Unicode.Utf8.IsValid(json))
                throw new Problem(400, "The body is not valid UTF-8.");
            var root = JsonNode.Parse(json, documentOptions: Reading);
            for (var reader = new Utf8JsonReader(json); reader.Read(); )
                _ = reader.ValueIsEscaped ? reader.GetString() : null;
            return root;
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            throw failure is JsonException syntax
                ? RequestBody.Explain(syntax)
                : new Problem(400, "The body has a string with half of a surrogate pair.");
        }
    }

    private static async Task<IResult> TakeAsync(Notice notice, BidOrleansClient client, GatewayMetrics metrics)
    {
        var outcome = notice.ToOutcome();
        if (notice.IsAudit)
        {
            metrics.Ignored("audit");
            return Results.NoContent();
        }

        OutcomeMessage[] outcomes = [outcome];
        var fates = await client.Outcomes.ReportAsync(null, outcomes, CancellationToken.None);
        if (fates[0] == Fate.TestAuction)
            metrics.Ignored("test");
        else
            metrics.Reported(outcomes, fates);
        if (fates[0] == Fate.Accepted && notice.HasUnreadablePrice)
            metrics.DroppedPrice();
        return fates[0] is Fate.Accepted or Fate.AcceptedWithoutPrice or Fate.Duplicate or Fate.TestAuction
            ? Results.NoContent()
            : throw new InvalidInputException("ticket", $"was rejected: {Rejection.ReasonFor(fates[0])}");
    }

    /// <summary>An auction, and the bids that the bidder would make at full value.</summary>
    /// <param name="Request">An OpenRTB 2.5 or 2.6 BidRequest.</param>
    /// <param name="Response">A BidResponse in which each bid's price is its value, and its cid the campaign.</param>
    internal sealed record ShadeBody(JsonObject Request, JsonObject Response);
}

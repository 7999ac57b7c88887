using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.Http;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.Routes;

internal sealed class BidRoutes(BidOrleansClient client, GatewaySettings settings, GatewayMetrics metrics)
{
    public static void Map(RouteGroupBuilder campaigns)
    {
        var routes = campaigns.MapGroup("{id}").For(Audience.Bidders);
        routes
            .MapPost("bids", (string id, BidRoutes self, HttpContext context) => self.BidAsync(id, context))
            .Takes<AuctionBody>()
            .Produces<BidResult>();
        routes
            .MapPost("bids/batch", (string id, BidRoutes self, HttpContext context) => self.BidManyAsync(id, context))
            .Takes<AuctionBody[]>()
            .Produces<BidResult[]>();
        routes
            .MapPost("outcomes", (string id, BidRoutes self, HttpContext context) => self.ReportAsync(id, context))
            .Takes<OutcomeBody[]>()
            .Produces<Receipt>();
        routes
            .MapPost("curve", (string id, BidRoutes self, HttpContext context) => self.CurveAsync(id, context))
            .Takes<AuctionBody>()
            .Produces<WinCurveReply>()
            .For(Audience.Readers);
    }

    /// <summary>The deadline in the request's header, if it has one.</summary>
    public static TimeSpan? DeadlineOf(HttpRequest request)
    {
        const int LongestDeadline = 25_000;
        if (request.Headers[Wire.DeadlineHeader] is not { Count: > 0 } header)
            return null;
        if (!int.TryParse(header, out var milliseconds) || milliseconds is < 1 or > LongestDeadline)
        {
            throw new InvalidInputException(Wire.DeadlineHeader, $"must be a whole number from 1 to {LongestDeadline}");
        }

        return TimeSpan.FromMilliseconds(milliseconds);
    }

    // With its length known, the answer goes out in one piece.
    private static Task WriteAsync<T>(HttpResponse response, T body, JsonTypeInfo<T> type)
    {
        var json = JsonSerializer.SerializeToUtf8Bytes(body, type);
        response.ContentType = "application/json; charset=utf-8";
        response.ContentLength = json.Length;
        return response.Body.WriteAsync(json).AsTask();
    }

    private async Task BidAsync(string id, HttpContext context)
    {
        var auction = (await RequestBody.ReadAsync(context.Request, WireJson.Default.AuctionBody)).ToRequest();
        var started = Stopwatch.GetTimestamp();
        var result = await AskAsync(id, auction, context.Request);
        metrics.Took(Stopwatch.GetElapsedTime(started));
        metrics.Answered(result);
        await WriteAsync(context.Response, result, WireJson.Default.BidResult);
    }

    private Task<BidResult> AskAsync(string id, BidRequest auction, HttpRequest request)
    {
        if (!request.Headers.ContainsKey(Wire.EmptyHeader))
        {
            return client.Bids.BidAsync(
                client.MessageOf(id, auction),
                DeadlineOf(request) ?? client.BidDeadline,
                CancellationToken.None
            );
        }

        if (!settings.EnableEmptyBids)
            throw new InvalidInputException(Wire.EmptyHeader, "needs the setting BidOrleans:EnableEmptyBids");
        return client.BidEmptyAsync(id, auction);
    }

    private async Task BidManyAsync(string id, HttpContext context)
    {
        var auctions = Batch.Convert(
            await RequestBody.ReadAsync(context.Request, WireJson.Default.AuctionBodyArray),
            auction => auction.ToRequest()
        );
        var started = Stopwatch.GetTimestamp();
        var results = await client.BidManyAsync(id, auctions, DeadlineOf(context.Request), context.RequestAborted);
        metrics.Took(Stopwatch.GetElapsedTime(started));
        foreach (var result in results)
            metrics.Answered(result);
        await WriteAsync(context.Response, results, WireJson.Default.IReadOnlyListBidResult);
    }

    private async Task ReportAsync(string id, HttpContext context)
    {
        var bodies = await RequestBody.ReadAsync(context.Request, WireJson.Default.OutcomeBodyArray);
        var outcomes = BidOrleansClient.ToMessages(Batch.Convert(bodies, outcome => outcome.ToOutcome()));
        for (var i = 0; i < outcomes.Length; i++)
            outcomes[i] = outcomes[i] with { NearMiss = bodies[i].FindNearMiss() };
        var dispositions = await client.Outcomes.ReportAsync(CampaignId.Check(id), outcomes, CancellationToken.None);
        metrics.Reported(outcomes, dispositions);
        await WriteAsync(context.Response, Receipt.Of(dispositions), WireJson.Default.Receipt);
    }

    private async Task CurveAsync(string id, HttpContext context)
    {
        var request = (await RequestBody.ReadAsync(context.Request, WireJson.Default.AuctionBody)).ToRequest();
        if (request.Value <= request.Floor)
            throw new InvalidInputException("value", "must be above the floor for there to be a bid");
        var curve = await client.CurveAsync(id, request, context.RequestAborted);
        await WriteAsync(context.Response, curve, WireJson.Default.WinCurveReply);
    }
}

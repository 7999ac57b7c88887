using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.Http;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.Routes;

internal sealed class BidRoutes(BidHandler handler, BidOrleansClient client)
{
    /// <summary>
    /// The handlers are instance methods, since injecting a service would create a DI scope for each request.
    /// </summary>
    public void Map(RouteGroupBuilder v1, RouteGroupBuilder campaigns)
    {
        v1.MapPost("bids", (HttpRequest request) => BidTogetherAsync(request))
            .Describe(
                "bidTogether",
                "Ask what several campaigns bid",
                "Gives an answer for each, in order. A campaign that is unknown or cannot be reached gets a reason, and the rest bid."
            )
            .Takes<CampaignAuctionBody[]>()
            .Produces<BidResult[]>()
            .WithDeadline()
            .For(Audience.Bidders);

        var routes = campaigns.MapGroup("{id}").For(Audience.Bidders);
        routes
            .MapPost("bids", BidAsync)
            .Describe("bid", "Ask what to bid", "Gives a bid with its ticket, or no bid with a reason.")
            .Takes<AuctionBody>()
            .Produces<BidResult>()
            .WithDeadline();
        routes
            .MapPost("bids/batch", BidManyAsync)
            .Describe("bidMany", "Ask what to bid in several auctions", "Gives an answer for each, in order.")
            .Takes<AuctionBody[]>()
            .Produces<BidResult[]>()
            .WithDeadline();
        routes
            .MapPost("outcomes", ReportAsync)
            .Describe(
                "reportOutcomes",
                "Report outcomes",
                "They are durable when this answers. Send them again after any failure, and each counts once."
            )
            .Takes<OutcomeBody[]>()
            .Produces<Receipt>();
        routes
            .MapPost("curve", CurveAsync)
            .Describe(
                "getCurve",
                "Show an auction's win curve",
                "Gives the bid that would be made now, or the reason for none. No bid is made."
            )
            .Takes<AuctionBody>()
            .Produces<WinCurveReply>()
            .For(Audience.Readers);
    }

    private async Task BidAsync(string id, HttpContext context)
    {
        var request = context.Request;
        var auction = (await RequestBody.ReadAsync(request, WireJson.Default.AuctionBody)).ToRequest();
        var result = handler.IsEmptyCall(request)
            ? await client.BidEmptyAsync(id, auction)
            : await handler.BidAsync(id, auction, BidHandler.DeadlineOf(request));
        await ResponseBody.WriteAsync(context.Response, result, WireJson.Default.BidResult);
    }

    private async Task BidManyAsync(string id, HttpContext context)
    {
        var bodies = await RequestBody.ReadAsync(context.Request, WireJson.Default.AuctionBodyArray);
        var auctions = Batch.Convert(bodies, auction => auction.ToRequest());
        var results = await handler.BidManyAsync(
            id,
            auctions,
            BidHandler.DeadlineOf(context.Request),
            context.RequestAborted
        );
        await ResponseBody.WriteAsync(context.Response, results, WireJson.Default.IReadOnlyListBidResult);
    }

    private async Task BidTogetherAsync(HttpRequest request)
    {
        var context = request.HttpContext;
        var bodies = await RequestBody.ReadAsync(request, WireJson.Default.CampaignAuctionBodyArray);
        var requests = Batch.Convert(bodies, auction => auction.ToCampaignRequest());
        var results = await handler.BidTogetherAsync(Caller.Of(context), requests, BidHandler.DeadlineOf(request));
        await ResponseBody.WriteAsync(context.Response, results, WireJson.Default.IReadOnlyListBidResult);
    }

    private async Task ReportAsync(string id, HttpContext context)
    {
        var receipt = await handler.ReportAsync(
            id,
            await RequestBody.ReadAsync(context.Request, WireJson.Default.OutcomeBodyArray)
        );
        await ResponseBody.WriteAsync(context.Response, receipt, WireJson.Default.Receipt);
    }

    private async Task CurveAsync(string id, HttpContext context)
    {
        var request = (await RequestBody.ReadAsync(context.Request, WireJson.Default.AuctionBody)).ToRequest();
        var curve = await client.CurveAsync(id, request, context.RequestAborted);
        await ResponseBody.WriteAsync(context.Response, curve, WireJson.Default.WinCurveReply);
    }
}

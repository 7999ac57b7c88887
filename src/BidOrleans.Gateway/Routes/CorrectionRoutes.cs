using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.Http;

namespace BidOrleans.Gateway.Routes;

/// <summary>An operator's corrections: adjusting spend to the exchange's bill, and rolling back a model.</summary>
internal static class CorrectionRoutes
{
    public static void Map(RouteGroupBuilder campaigns)
    {
        campaigns
            .MapPost("{id}/adjustments", AdjustAsync)
            .Describe(
                "adjustSpend",
                "Bring spend to the exchange's bill",
                "Adds to the spend or takes from it, once for each id. With 'settles' it books an invoice for the bids up to its time, and clears what is unconfirmed of them."
            )
            .Refuses(409)
            .Takes<Adjustment>();
        campaigns
            .MapGet("{id}/adjustments", ListAsync)
            .Describe("listAdjustments", "List a campaign's adjustments", "Gives the last 1,000, newest first.")
            .For(Audience.Readers);
        campaigns
            .MapPost("{id}/rollback", RollBackAsync)
            .Describe(
                "rollBack",
                "Go back to an earlier model",
                "Serves the last model that was kept from before a time, and goes on learning from it. For a member, this rolls back its market."
            )
            .Refuses(409)
            .Takes<RollbackBody>();
    }

    private static async Task<CampaignStatus> AdjustAsync(string id, HttpContext context)
    {
        var client = Caller.ClientOf(context);
        var adjustment = await RequestBody.ReadAsync(context.Request, StrictJson.Of<Adjustment>());
        await client.AdjustSpendAsync(id, adjustment, context.RequestAborted);
        return await client.GetCampaignAsync(id, context.RequestAborted);
    }

    private static async Task<AdjustmentList> ListAsync(
        string id,
        BidOrleansClient client,
        CancellationToken cancellation
    ) => new(await client.ListAdjustmentsAsync(id, cancellation));

    private static async Task<CampaignStatus> RollBackAsync(string id, HttpContext context)
    {
        var client = Caller.ClientOf(context);
        var body = await RequestBody.ReadAsync(context.Request, StrictJson.Of<RollbackBody>());
        await client.RollBackAsync(id, body.Before, context.RequestAborted);
        return await client.GetCampaignAsync(id, context.RequestAborted);
    }
}

/// <summary>A campaign's last 1,000 adjustments.</summary>
/// <param name="Adjustments">Newest first.</param>
internal sealed record AdjustmentList(IReadOnlyList<Adjustment> Adjustments);

/// <summary>Which model to go back to.</summary>
/// <param name="Before">The last that was kept from before this time is served.</param>
internal sealed record RollbackBody(DateTimeOffset Before);

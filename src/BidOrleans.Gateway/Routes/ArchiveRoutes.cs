using System.ComponentModel;
using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.Http;
using BidOrleans.Journal;
using BidOrleans.Messages;
using Microsoft.AspNetCore.Mvc;

namespace BidOrleans.Gateway.Routes;

internal static class ArchiveRoutes
{
    public static void Map(RouteGroupBuilder campaigns)
    {
        campaigns
            .MapPost("{id}/import", ImportAsync)
            .Describe(
                "importBids",
                "Warm a campaign up with past bids",
                "Rows that were sent under the same importId before count once. So does a row whose auctionId, bid and value came in another import."
            )
            .Refuses(409)
            .Takes<ImportBody>();
        campaigns
            .MapGet("{id}/export", ExportAsync)
            .Describe(
                "exportCampaign",
                "Export a campaign",
                "Gives its settings, model and retained outcomes as JSON Lines. A whole export ends with a count of its batches."
            )
            .Refuses(409)
            .Produces<string>(contentType: "application/jsonl");
        campaigns
            .MapPost("{id}/restore", RestoreAsync)
            .Describe(
                "restoreCampaign",
                "Create a campaign from an export",
                "There must be no campaign with this id. One with a budget is paused, so that later outcomes can be sent again before it bids."
            )
            .Refuses(409)
            .Takes<string>(type: "application/jsonl")
            .Produces<CampaignStatus>(201);
    }

    private static async Task<ImportReceipt> ImportAsync(string id, BidOrleansClient client, HttpContext context)
    {
        var body = await RequestBody.ReadAsync(context.Request, WireJson.Default.ImportBody);
        var importId = (long)
            SeededRandom.KeyOf(
                body.ImportId is { Length: > 0 and <= 256 } name
                    ? name
                    : throw new InvalidInputException("importId", "must be 1 to 256 characters")
            );
        if (body.FirstRow is < 0 or > 1L << 50)
            throw new InvalidInputException("firstRow", "must be a count of rows");
        var records = Batch.Convert(
            body.Rows ?? throw new InvalidInputException("rows", "is required"),
            row => row.ToRecord(body.Cpm ? 0.001 : 1),
            "rows"
        );
        var archive = client.ArchiveOf(id, context.RequestAborted);
        var keys = Array.ConvertAll(body.Rows, row => RowKey.Of(row.AuctionId, row.Bid!.Value, row.Value!.Value));
        var (sent, accepted, repeats) = (0, 0, 0);
        foreach (var (chunk, count) in RecordCodec.Chunks([.. records]).DefaultIfEmpty(([], 0)))
        {
            var batch = new ImportBatch(importId, body.FirstRow + sent, chunk, keys[sent..(sent + count)]);
            var taken = await archive.ImportAsync(batch, Caller.Of(context).Name, body.ImportId);
            accepted += taken.Accepted;
            repeats += taken.Repeats;
            sent += count;
        }

        await archive.NameFeaturesAsync(
            body.Rows.SelectMany(row => row.ToRequest().AllFeatures.Names.ToArray()).Distinct()
        );
        return new(accepted, records.Length - accepted, repeats);
    }

    private static Task ExportAsync(string id, BidOrleansClient client, HttpContext context)
    {
        context.Response.ContentType = "application/jsonl";
        return client.ExportCampaignAsync(id, context.Response.Body, context.RequestAborted);
    }

    [RequestSizeLimit(CampaignRestore.MaxBytes)]
    private static async Task<IResult> RestoreAsync(
        string id,
        [Description("Whether the campaign is to make no bid until it is resumed. By default, if it has a budget.")]
            string? paused,
        HttpContext context
    )
    {
        var client = Caller.ClientOf(context);
        bool? isPaused = paused is null ? null : QueryText.Switch("paused", paused);
        RequestBody.RefuseUnknownEncoding(context.Request);
        await new CampaignRestore(id, isPaused, client, context.RequestAborted).ReadAsync(context.Request.Body);
        return Results.Created($"/v1/campaigns/{id}", await client.GetCampaignAsync(id, context.RequestAborted));
    }
}

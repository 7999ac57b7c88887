using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.Http;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.Routes;

internal static class CampaignRoutes
{
    public static void Map(RouteGroupBuilder campaigns)
    {
        campaigns.MapGet("", CampaignList.ReadAsync).For(Audience.Readers);
        campaigns
            .MapPut("{id}", PutAsync)
            .Takes<CampaignSettings>(optional: true)
            .Produces<CampaignStatus>()
            .Produces<CampaignStatus>(201)
            .WithIfMatch();
        campaigns.MapPatch("{id}", PatchAsync).Takes<CampaignSettings>().WithIfMatch();
        campaigns.MapGet("{id}", ShowAsync).For(Audience.Readers);
        campaigns
            .MapGet("{id}/history", (string id, BidOrleansClient client, CancellationToken cancellation) =>
                client.HistoryAsync(id, cancellation)
            )
            .For(Audience.Readers);
        campaigns
            .MapPost("{id}/pause", (string id, HttpContext context) => PauseAsync(id, paused: true, context))
            .WithIfMatch();
        campaigns
            .MapPost("{id}/resume", (string id, HttpContext context) => PauseAsync(id, paused: false, context))
            .WithIfMatch();
        campaigns.MapDelete("{id}", DeleteAsync).Produces(204).WithIfMatch();
    }

    private static async Task<CampaignStatus> ShowAsync(string id, HttpContext context)
    {
        var status = await Caller.ClientOf(context).GetCampaignAsync(id, context.RequestAborted);
        context.Response.GetTypedHeaders().ETag = SettingsTag.Of(status.Settings);
        return status;
    }

    private static async Task<CampaignStatus> PatchAsync(string id, HttpContext context)
    {
        var body = new SettingsBody(await RequestBody.ReadBytesAsync(context.Request));
        await SetAsync(id, context, before => body.AsPatchOf(before ?? throw BidOrleansException.UnknownCampaign(id)));
        return await ShowAsync(id, context);
    }

    private static async Task<IResult> PutAsync(string id, HttpContext context)
    {
        var body = await RequestBody.ReadBytesAsync(context.Request);
        var change = new SettingsBody(body.Length == 0 ? "{}"u8 : body).AsReplacement();
        var created = await SetAsync(id, context, _ => change);
        var status = await ShowAsync(id, context);
        return created ? Results.Created($"/v1/campaigns/{id}", status) : Results.Ok(status);
    }

    private static Task<bool> SetAsync(
        string id,
        HttpContext context,
        Func<CampaignSettings?, SettingsChange> change
    ) =>
        Caller
            .ClientOf(context)
            .SetAsync(
                id,
                before =>
                {
                    SettingsTag.Check(context.Request, before);
                    return change(before);
                },
                context.RequestAborted
            );

    private static async Task<IResult> DeleteAsync(string id, HttpContext context)
    {
        await RequestBody.RefuseFieldsAsync(context.Request);
        await Caller
            .ClientOf(context)
            .DeleteAsync(id, before => SettingsTag.Check(context.Request, before), context.RequestAborted);
        return Results.NoContent();
    }

    private static async Task<CampaignStatus> PauseAsync(string id, bool paused, HttpContext context)
    {
        await RequestBody.RefuseFieldsAsync(context.Request);
        await Caller
            .ClientOf(context)
            .SetPausedAsync(id, paused, before => SettingsTag.Check(context.Request, before), context.RequestAborted);
        return await ShowAsync(id, context);
    }
}

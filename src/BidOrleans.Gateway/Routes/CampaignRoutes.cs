using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.Http;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.Routes;

internal static class CampaignRoutes
{
    public static void Map(RouteGroupBuilder campaigns)
    {
        campaigns
            .MapGet("", CampaignList.ReadAsync)
            .Describe(
                "listCampaigns",
                "List campaigns",
                "Gives a page of the campaigns that are found, and the totals of them all. Follow 'next' until it is null."
            )
            .For(Audience.Readers);
        campaigns
            .MapPut("{id}", PutAsync)
            .Describe(
                "putCampaign",
                "Create a campaign, or replace its settings",
                "A setting that is left out goes back to its default. If that would remove a limit, a holdout or the unit, the answer is 409, and only a null removes it."
            )
            .Refuses(409)
            .Takes<CampaignSettings>(optional: true)
            .Produces<CampaignStatus>()
            .Produces<CampaignStatus>(201)
            .WithIfMatch();
        campaigns
            .MapPatch("{id}", PatchAsync)
            .Describe(
                "patchCampaign",
                "Change some of a campaign's settings",
                "Takes a JSON merge patch, in which a null puts a setting back to its default."
            )
            .Refuses(409)
            .Takes<CampaignSettings>()
            .WithIfMatch();
        campaigns
            .MapGet("{id}", ShowAsync)
            .Describe(
                "getCampaign",
                "Show a campaign",
                "Gives its counts, money, model, features and warnings. The ETag is of its settings."
            )
            .For(Audience.Readers);
        campaigns
            .MapGet("{id}/history", (string id, BidOrleansClient client, CancellationToken cancellation) =>
                client.HistoryAsync(id, cancellation)
            )
            .Describe(
                "getHistory",
                "Show a campaign's history",
                "Gives its totals over time, and how its recent forecasts fared."
            )
            .For(Audience.Readers);
        campaigns
            .MapPost("{id}/pause", (string id, HttpContext context) => PauseAsync(id, paused: true, context))
            .Describe("pauseCampaign", "Stop a campaign's bids", "It still takes outcomes.")
            .WithIfMatch();
        campaigns
            .MapPost("{id}/resume", (string id, HttpContext context) => PauseAsync(id, paused: false, context))
            .Describe("resumeCampaign", "Let a campaign bid again", "Ends a pause.")
            .WithIfMatch();
        campaigns
            .MapDelete("{id}", DeleteAsync)
            .Describe("deleteCampaign", "Delete a campaign", "Deletes its outcomes and models too, for good.")
            .Produces(204)
            .WithIfMatch();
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

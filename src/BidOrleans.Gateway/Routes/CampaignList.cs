using System.Buffers.Text;
using System.ComponentModel;
using System.Text;
using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.Http;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.Routes;

/// <summary>The list of campaigns, a page at a time.</summary>
internal static class CampaignList
{
    private const int MaxCursorLength = 2048;

    public static async Task<CampaignPage> ReadAsync(
        [Description("A part of an id, in any capitals.")] string? search,
        [Description("A warning's code, or 'any'.")] string? warning,
        [Description(
            "'id', which is the default, or the most first of 'trouble', 'spend', 'surplus', 'wins' or 'budget'."
        )]
            string? sort,
        [Description("Whether to turn the order round.")] string? reverse,
        [Description(QueryText.AboutCursor)] string? cursor,
        [Description(QueryText.AboutLimit)] string? limit,
        BidOrleansClient client,
        HttpContext context
    )
    {
        var query = new CampaignQuery
        {
            Search = QueryText.Text(search),
            Warning = QueryText.Text(warning),
            Sort = QueryText.Text(sort) ?? CampaignQuery.ById,
            Reverse = QueryText.Switch("reverse", reverse),
            Cursor = Decode(cursor),
            Limit = QueryText.Limit(limit),
            Only = Caller.Of(context).Campaigns?.ToArray(),
        };
        var page = await client.SearchCampaignsAsync(query, context.RequestAborted);
        return page with
        {
            Next = page.Next is null ? null : Base64Url.EncodeToString(Encoding.UTF8.GetBytes(page.Next)),
        };
    }

    private static string? Decode(string? cursor)
    {
        if (cursor is { Length: > MaxCursorLength } || !Base64Url.IsValid(cursor))
            throw ListPlace.BadCursor();
        return string.IsNullOrEmpty(cursor) ? null : Encoding.UTF8.GetString(Base64Url.DecodeFromChars(cursor));
    }
}

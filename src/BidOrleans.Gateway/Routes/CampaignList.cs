using System.Buffers.Text;
using System.Text;
using BidOrleans.Gateway.Access;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.Routes;

/// <summary>The list of campaigns, a page at a time.</summary>
internal static class CampaignList
{
    private const int MaxCursorLength = 2048;
    private const int UsualLimit = 100;

    public static async Task<CampaignPage> ReadAsync(
        string? cursor,
        string? limit,
        BidOrleansClient client,
        HttpContext context
    )
    {
        var from = Decode(cursor);
        var size = CallLimits.CheckPageSize(limit is null ? UsualLimit : ParseOrZero(limit));
        var page = Caller.Of(context).Campaigns is { } allowed
            ? await ReadAllowedAsync(allowed, from, size, client, context.RequestAborted)
            : await client.ListCampaignsAsync(from, size, context.RequestAborted);
        return page with
        {
            Next = page.Next is null ? null : Base64Url.EncodeToString(Encoding.UTF8.GetBytes(page.Next)),
        };
    }

    private static int ParseOrZero(string text) => int.TryParse(text, out var number) ? number : 0;

    private static string? Decode(string? cursor)
    {
        if (cursor is { Length: > MaxCursorLength } || !Base64Url.IsValid(cursor))
            throw new InvalidInputException("cursor", "must be the 'next' of an earlier page");
        return string.IsNullOrEmpty(cursor) ? null : Encoding.UTF8.GetString(Base64Url.DecodeFromChars(cursor));
    }

    /// <summary>A limited key pages through its own campaigns, so neither a cursor nor a page's length tells it of any other.</summary>
    private static async Task<CampaignPage> ReadAllowedAsync(
        HashSet<string> allowed,
        string? from,
        int size,
        BidOrleansClient client,
        CancellationToken cancellation
    )
    {
        var campaigns = new List<CampaignStatus>();
        foreach (var id in allowed.Order(StringComparer.Ordinal).SkipWhile(id => string.CompareOrdinal(id, from) < 0))
        {
            if (await client.SummarizeAsync(id, cancellation) is not { } status)
                continue;
            if (campaigns.Count == size)
                return new(campaigns, Next: id);
            campaigns.Add(status);
        }

        return new(campaigns, Next: null);
    }
}

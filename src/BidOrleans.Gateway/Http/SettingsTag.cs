using System.Security.Cryptography;
using System.Text.Json;
using Microsoft.Net.Http.Headers;

namespace BidOrleans.Gateway.Http;

/// <summary>
/// The ETag of a campaign's settings. It depends only on the settings, so bids and pauses do not change it.
/// </summary>
internal static class SettingsTag
{
    public static EntityTagHeaderValue Of(CampaignSettings settings)
    {
        var json = JsonSerializer.SerializeToUtf8Bytes(settings, StrictJson.Of<CampaignSettings>());
        return new($"\"{Convert.ToHexStringLower(SHA256.HashData(json).AsSpan(..12))}\"");
    }

    /// <summary>
    /// Throws unless the request's <c>If-Match</c> and <c>If-None-Match</c> hold of the settings, which are null if
    /// there is no such campaign.
    /// </summary>
    public static void Check(HttpRequest request, CampaignSettings? settings)
    {
        if (Matches(request, HeaderNames.IfMatch, settings) == false)
        {
            throw new Problem(
                412,
                "The campaign's settings have changed since they were read. Read them again.",
                HeaderNames.IfMatch
            );
        }

        if (Matches(request, HeaderNames.IfNoneMatch, settings) == true)
            throw new Problem(412, "The campaign already exists.", HeaderNames.IfNoneMatch);
    }

    /// <summary>Null if the request has no such header.</summary>
    private static bool? Matches(HttpRequest request, string header, CampaignSettings? settings)
    {
        if (!request.Headers.TryGetValue(header, out var given))
            return null;
        if (!EntityTagHeaderValue.TryParseStrictList(given, out var tags))
            throw new Problem(412, $"{header} must be an ETag as it was sent, with its quotes, or *.", header);
        return settings is not null
            && tags.Any(tag =>
                tag.Equals(EntityTagHeaderValue.Any) || tag.Compare(Of(settings), useStrongComparison: true)
            );
    }
}

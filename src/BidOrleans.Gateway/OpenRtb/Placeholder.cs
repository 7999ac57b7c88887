using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>
/// <c>${BIDORLEANS_TICKET}</c> stands for the ticket anywhere in a buyer's bid, at any depth. It may be
/// percent-encoded, as in a URL within a URL.
/// </summary>
internal static partial class Placeholder
{
    private const string Pattern = @"(\$|%24|\\+u0024)(\{|%7B|\\+u007B)BIDORLEANS_TICKET(\}|%7D|\\+u007D)";

    /// <summary>JSON within JSON may have its slashes and signs escaped.</summary>
    private const string BillPattern = @"v1\\*/notices\\*/bill\?ticket(=|\\+u003D)" + Pattern;

    private static readonly JsonSerializerOptions Relaxed = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static bool IsIn(Element place) => JsonOf(place) is { } json && Anywhere().IsMatch(json);

    /// <summary>Whether it is there in the URL of our own billing notice.</summary>
    public static bool IsInBillUrl(Element place) => JsonOf(place) is { } json && InBillUrl().IsMatch(json);

    /// <summary>A copy with the ticket in its place, or null if there is none to fill.</summary>
    public static JsonNode? Fill(Element place, string ticket) =>
        JsonOf(place) is { } json && Anywhere().IsMatch(json) ? JsonNode.Parse(Anywhere().Replace(json, ticket)) : null;

    /// <summary>
    /// The element's JSON with only the required escapes, or null if it cannot hold the placeholder. The raw bytes show
    /// that without decoding: the name is either there in plain text, or has a capital escaped as u0041 to u005A.
    /// </summary>
    private static string? JsonOf(Element place)
    {
        if (!place.Exists)
            return null;
        var raw = place.Raw;
        var mayHaveIt = raw.IndexOf("BIDORLEANS"u8) >= 0 || raw.IndexOf("u004"u8) >= 0 || raw.IndexOf("u005"u8) >= 0;
        return mayHaveIt ? JsonSerializer.Serialize(place.Value, Relaxed) : null;
    }

    [GeneratedRegex(Pattern, RegexOptions.IgnoreCase)]
    private static partial Regex Anywhere();

    [GeneratedRegex(BillPattern, RegexOptions.IgnoreCase)]
    private static partial Regex InBillUrl();
}

using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>
/// <c>${BIDORLEANS_TICKET}</c> stands for the ticket anywhere in a buyer's bid, at any depth. It may be
/// percent-encoded, as in a URL within a URL.
/// </summary>
internal static partial class Placeholder
{
    private const string Pattern = @"(\$|%24|\\+u0024)(\{|%7B|\\+u007B)BIDORLEANS_TICKET(\}|%7D|\\+u007D)";

    /// <summary>A slash may be escaped for JSON within JSON, for a URL within a URL, or for HTML.</summary>
    private const string Slash = @"(\\*/|\\+u002F|%(25)*2F|&#(47|x2F);)";

    private const string NoticePath = $"v1{Slash}notices{Slash}";

    /// <summary>
    /// One of our notice URLs runs from its path to the first sign that no URL holds, or to the next path.
    /// </summary>
    private const string NoticeUrl = $@"{NoticePath}(?<kind>win|loss|bill)\b(?>((?!{NoticePath})[^\s""'<>])*)";

    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    private static readonly JsonSerializerOptions Relaxed = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static bool IsIn(Element place) => JsonOf(place) is { } json && Anywhere().IsMatch(json);

    /// <summary>Whether it is there in the URL of our own billing notice.</summary>
    public static bool IsInBillUrl(Element place) =>
        JsonOf(place) is { } json
        && NoticeUrls().Matches(json).Any(url => KindOf(url) == NoticeKind.Bill && Anywhere().IsMatch(url.ValueSpan));

    /// <summary>
    /// A copy of a bid's field with tickets in place, or null if there is none to fill. One of our notice URLs gets the
    /// ticket of its kind, the rest of an <c>lurl</c> gets the loss's, and any other place gets the whole ticket.
    /// </summary>
    public static JsonNode? Fill(string field, Element value, Func<NoticeKind, string> ticketFor)
    {
        if (JsonOf(value) is not { } json || !Anywhere().IsMatch(json))
            return null;
        json = NoticeUrls().Replace(json, url => Anywhere().Replace(url.Value, ticketFor(KindOf(url))));
        var elsewhere = field == "lurl" ? NoticeKind.Loss : NoticeKind.None;
        return JsonNode.Parse(Anywhere().Replace(json, _ => ticketFor(elsewhere)));
    }

    private static NoticeKind KindOf(Match url) => Notice.KindOf(url.Groups["kind"].ValueSpan);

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

    [GeneratedRegex(Pattern, Options)]
    private static partial Regex Anywhere();

    [GeneratedRegex(NoticeUrl, Options)]
    private static partial Regex NoticeUrls();
}

using System.Text.RegularExpressions;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>What a bid's markup is, and where it is.</summary>
internal static partial class Markup
{
    private const string Banner = "banner";
    private const string Native = "native";

    /// <summary>In the order of OpenRTB's markup types, which count from 1.</summary>
    private static readonly string[] Formats = [Banner, "video", "audio", Native];
    private static readonly string[] Timed = ["video", "audio"];

    /// <summary>The fields that may hold markup, as text or, for a native ad, as an object.</summary>
    public static string[] Fields { get; } = ["adm", "adm_native", "admNative"];

    public static bool IsIn(Element bid) =>
        Array.Exists(Fields, field => bid[field] is { HasText: true } or { IsObject: true });

    public static bool IsTimed(string format) => format is "video" or "audio";

    /// <summary>
    /// The formats that a bid may be for, the likeliest first. That is the one that it names, else those of the
    /// impression that its markup fits, else all of the impression's.
    /// </summary>
    public static string[] FormatsOf(Element bid, Element impression)
    {
        if ((Named(bid["mtype"].Text) ?? Named(bid["ext"]["prebid"]["type"].Text)) is { } named)
            return [named];
        var offered = Array.FindAll(Formats, format => impression[format].Exists);
        return offered.Length > 1 && offered.Intersect(ShownBy(bid)).ToArray() is [_, ..] fitting ? fitting : offered;
    }

    /// <summary>Finds a format by its number, its name, or its name in Protobuf's JSON.</summary>
    private static string? Named(string? type) =>
        type switch
        {
            null => null,
            [>= '1' and <= '4'] => Formats[type[0] - '1'],
            _ => Array.Find(Formats, format => type.EndsWith(format, StringComparison.OrdinalIgnoreCase)),
        };

    private static string[] ShownBy(Element bid)
    {
        if (bid["adm"].IsObject || bid["adm_native"].Or(bid["admNative"]).Exists)
            return [Native];
        var text = (bid["adm"].Text ?? "").AsSpan().TrimStart("\uFEFF \t\r\n");
        if (VastRoot().IsMatch(text) || bid["dur"].Amount() > 0)
            return Timed;
        return text switch
        {
            ['{', ..] => [Native],
            ['<', ..] => [Banner],
            _ => [],
        };
    }

    [GeneratedRegex(
        @"\A(?><\?[^>]*>|<!--.*?-->|<!DOCTYPE[^>]*>|\s)*<(\w+:)?(VAST|DAAST|VMAP)\b",
        RegexOptions.Singleline | RegexOptions.IgnoreCase
    )]
    private static partial Regex VastRoot();
}

namespace BidOrleans.Gateway.Access;

/// <summary>One API key.</summary>
internal sealed class KeySettings
{
    public const int MinLength = 16;

    public string? Key { get; set; }

    /// <summary><c>admin</c> or <c>bidder</c>.</summary>
    public string Role { get; set; } = "bidder";

    /// <summary>The campaigns that a bidder may use, separated by commas. By default, all.</summary>
    public string? Campaigns { get; set; }

    public Caller ToCaller() => new(Role == "admin", Campaigns?.Split(',', StringSplitOptions.TrimEntries).ToHashSet());

    public string? Problem() =>
        Key is not { Length: >= MinLength } || Key.AsSpan().ContainsAnyExceptInRange('!', '~')
            ? $"Key must be at least {MinLength} printable ASCII characters, with no spaces"
        : Role is not ("admin" or "bidder") ? "Role must be admin or bidder"
        : Role == "admin" && Campaigns is not null ? "Campaigns limits a bidder, and cannot be set for an admin"
        : ToCaller().Campaigns?.All(CampaignId.IsValid) == false ? "Campaigns must be campaign ids separated by commas"
        : null;
}

/// <summary>What the sender of a request may do. A null <paramref name="Campaigns"/> is all of them.</summary>
internal sealed record Caller(bool IsAdmin, HashSet<string>? Campaigns)
{
    public static Caller Of(HttpContext context) => context.Features.Get<Caller>() ?? new(false, []);

    public bool MayUse(string campaign) => Campaigns?.Contains(campaign) != false;
}

/// <summary>Who may call a route. One that does not say is for admins.</summary>
internal enum Audience
{
    Admins,
    Bidders,

    /// <summary>It shows nothing of any campaign, or a ticket is its proof.</summary>
    Anyone,
}

namespace BidOrleans.Gateway.Access;

/// <summary>One API key.</summary>
internal sealed class KeySettings
{
    public const int MinLength = Ports.PortKeys.MinLength;

    public string? Key { get; set; }

    /// <summary><c>admin</c>, <c>bidder</c> or <c>reader</c>.</summary>
    public string Role { get; set; } = "bidder";

    /// <summary>The campaigns that a bidder or a reader may use, separated by commas. By default, all.</summary>
    public string? Campaigns { get; set; }

    public Caller ToCaller() =>
        new(
            Enum.Parse<Role>(Role, ignoreCase: true),
            Campaigns?.Split(',', StringSplitOptions.TrimEntries).ToHashSet()
        );

    public string? Problem()
    {
        if (Key is not { Length: >= MinLength } || Key.AsSpan().ContainsAnyExceptInRange('!', '~'))
            return $"Key must be at least {MinLength} printable ASCII characters, with no spaces";
        if (Role is not ("admin" or "bidder" or "reader"))
            return "Role must be admin, bidder or reader";
        if (Role == "admin" && Campaigns is not null)
            return "Campaigns limits a bidder or a reader, and cannot be set for an admin";
        return ToCaller().Campaigns?.All(CampaignId.IsValid) == false
            ? "Campaigns must be campaign ids separated by commas"
            : null;
    }
}

internal enum Role
{
    Reader,
    Bidder,
    Admin,
}

/// <summary>What the sender of a request may do. A null <paramref name="Campaigns"/> is all of them.</summary>
internal sealed record Caller(Role Role, HashSet<string>? Campaigns)
{
    /// <summary>The name of its key, if it has one.</summary>
    public string? Name { get; init; }

    public static Caller Of(HttpContext context) => context.Features.Get<Caller>() ?? new(Role.Reader, []);

    /// <summary>A client whose changes are recorded under the name of the request's key.</summary>
    public static BidOrleansClient ClientOf(HttpContext context) =>
        context.RequestServices.GetRequiredService<BidOrleansClient>().As(Of(context).Name);

    /// <summary>Why the caller may not use a route of this audience, or null if it may.</summary>
    public string? WhyNotIn(Audience audience) =>
        audience switch
        {
            _ when Role == Role.Admin => null,
            Audience.Admins => "This needs an admin key.",
            Audience.Bidders when Role == Role.Reader => "This key can only read.",
            Audience.Monitors when Role == Role.Bidder || Campaigns is not null =>
                "This needs an admin key, or a reader's for all campaigns.",
            _ => null,
        };

    public bool MayUse(string campaign) => Campaigns?.Contains(campaign) != false;

    public void CheckMayUse(string campaign)
    {
        if (!MayUse(campaign))
            throw new Http.Problem(403, "This key is not for that campaign.");
    }
}

/// <summary>Who may call a route. A route that names no audience is for admins.</summary>
internal enum Audience
{
    Admins,
    Bidders,
    Readers,

    /// <summary>Admins, and readers who may see every campaign.</summary>
    Monitors,

    /// <summary>For a route that shows no campaign data, or that is authorized by a ticket.</summary>
    Anyone,
}

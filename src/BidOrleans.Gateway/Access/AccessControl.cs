using System.Net;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using BidOrleans.Gateway.Http;

namespace BidOrleans.Gateway.Access;

/// <summary>
/// Checks each request's API key. With no keys set, it admits this machine's programs, but not web pages from other
/// sites.
/// </summary>
internal sealed class AccessControl(GatewaySettings settings)
{
    private const string Scheme = "Bearer ";
    private static readonly Caller Local = new(Role.Admin, Campaigns: null);

    private readonly (byte[] Hash, Caller Caller)[] keys =
    [
        .. settings.Keys.Select(key => (Hash(key.Value.Key), key.Value.ToCaller() with { Name = key.Key })),
    ];

    /// <summary>Refuses an address that other machines could reach, unless there are keys.</summary>
    public void CheckListening(EndPoint endpoint)
    {
        if (keys.Length == 0 && endpoint is IPEndPoint address && !IPAddress.IsLoopback(address.Address))
        {
            throw new SettingsException(
                $"With no API key, the gateway listens on loopback only, not on {address}. Set BidOrleans:Keys:NAME:Key and :Role, or use --urls http://127.0.0.1:{address.Port}."
            );
        }
    }

    /// <summary>Throws a <see cref="Problem"/> unless the request may go on.</summary>
    public void Admit(HttpContext context)
    {
        var audience = context.GetEndpoint() is RouteEndpoint route
            ? route.Metadata.GetMetadata<AudienceOf>()?.Audience ?? Audience.Admins
            : Audience.Anyone;
        if (keys.Length == 0)
        {
            CheckLocal(context.Request, audience);
            context.Features.Set(Local);
        }
        else if (audience != Audience.Anyone)
        {
            var caller = Identify(context.Request.Headers.Authorization)
                ?? throw new Problem(401, "Send an API key, as 'Authorization: Bearer KEY'.");
            if (caller.WhyNotIn(audience) is { } cause)
                throw new Problem(403, cause);
            if (context.Request.RouteValues["id"] is string campaign)
                caller.CheckMayUse(campaign);
            context.Features.Set(caller);
        }
    }

    public static bool IsLoopback(HostString host) =>
        host.Host == "127.0.0.1"
        || host.Host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host.Host, out var address) && IPAddress.IsLoopback(address));

    private static void CheckLocal(HttpRequest request, Audience audience)
    {
        if (!IsLoopback(request.Host))
        {
            throw new Problem(
                403,
                "With no API key set, the Host header must be localhost or a loopback address.",
                "Host"
            );
        }

        if (audience == Audience.Anyone || HttpMethods.IsGet(request.Method))
            return;
        var foreignOrigin =
            request.Headers.Origin.Count > 0 && request.Headers.Origin != $"{request.Scheme}://{request.Host}";
        if (foreignOrigin || request.Headers["Sec-Fetch-Site"] is ["cross-site" or "same-site"])
            throw new Problem(403, "Writes from other sites are refused.", "Origin");
    }

    private static byte[] Hash(ReadOnlySpan<char> key) => SHA256.HashData(MemoryMarshal.AsBytes(key));

    // Compares every hash in constant time, so that timing reveals nothing about a key.
    private Caller? Identify(string? authorization)
    {
        if (authorization?.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) != true)
            return null;
        var offered = Hash(authorization.AsSpan(Scheme.Length).Trim());
        var found = default(Caller);
        foreach (var (hash, caller) in keys)
            found = CryptographicOperations.FixedTimeEquals(hash, offered) ? caller : found;
        return found;
    }
}

internal sealed record AudienceOf(Audience Audience);

internal static class AudienceExtensions
{
    public static T For<T>(this T route, Audience audience)
        where T : IEndpointConventionBuilder => route.WithMetadata(new AudienceOf(audience));
}

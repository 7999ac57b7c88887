using BidOrleans.Gateway;

namespace BidOrleans.Cli;

/// <summary>Where a gateway is, and the key for it.</summary>
internal sealed class GatewayFlags
{
    private readonly Option<string?> url = Flags.Text(
        "--url",
        "URL",
        $"The gateway. Default: BIDORLEANS_URL, or {GatewayHost.DefaultUrl}."
    );
    private readonly Option<string?> key = Flags.Text(
        "--key",
        "KEY",
        "The API key. Default: BIDORLEANS_KEY, which other users of the machine cannot see."
    );

    public Option[] All => [url, key];

    public GatewayApi Connect(ParseResult given)
    {
        var address = given.GetValue(url)
            ?? Environment.GetEnvironmentVariable("BIDORLEANS_URL")
            ?? GatewayHost.DefaultUrl;
        if (
            !Uri.TryCreate($"{address.TrimEnd('/')}/", UriKind.Absolute, out var root)
            || root.Scheme is not ("http" or "https")
        )
        {
            throw new UsageException("--url must start with http:// or https://.");
        }

        var secret = KeyOf(given);
        if (secret.AsSpan().ContainsAnyExceptInRange('!', '~'))
            throw new UsageException("--key must be printable ASCII, with no spaces.");
        var handler = new SocketsHttpHandler
        {
            UseProxy = !root.IsLoopback,
            AllowAutoRedirect = false,
            UseCookies = false,
            MaxConnectionsPerServer = 256,
            ConnectTimeout = TimeSpan.FromSeconds(10),
        };
        return new(
            new(handler)
            {
                BaseAddress = root,
                Timeout = TimeSpan.FromHours(1),
                DefaultRequestHeaders = { Authorization = string.IsNullOrEmpty(secret) ? null : new("Bearer", secret) },
            }
        );
    }

    /// <summary>The key as a .NET client takes it.</summary>
    public string[] KeyAsSettings(ParseResult given) =>
        KeyOf(given) is { Length: > 0 } secret
            ? [$"--BidOrleans:Keys:BIDORLEANS_KEY:Key={secret}", "--BidOrleans:Keys:BIDORLEANS_KEY:Role=admin"]
            : [];

    private string? KeyOf(ParseResult given) =>
        (given.GetValue(key) ?? Environment.GetEnvironmentVariable("BIDORLEANS_KEY"))?.Trim();
}

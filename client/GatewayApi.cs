using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;
using BidOrleans.Gateway;

namespace BidOrleans.Cli;

/// <summary>A gateway's campaign routes, with its refusals as one-line errors.</summary>
internal sealed class GatewayApi(HttpClient http) : IDisposable
{
    /// <summary>An auction as the API takes it.</summary>
    public static JsonObject ToJson(AuctionRow row, IReadOnlyList<string> columns) =>
        new()
        {
            ["value"] = row.Value,
            ["floor"] = row.Floor,
            ["features"] = new JsonObject(
                row.Cells.Select(cell =>
                    KeyValuePair.Create(
                        columns[cell.Column],
                        cell.Category is null ? (JsonNode?)cell.Number : cell.Category
                    )
                )
            ),
        };

    public static HttpContent Body(object content) =>
        new ByteArrayContent(JsonSerializer.SerializeToUtf8Bytes(content, JsonSerializerOptions.Web))
        {
            Headers = { ContentType = new("application/json") },
        };

    public async Task<T> AskAsync<T>(HttpMethod method, string path, HttpContent? body, CancellationToken cancellation)
    {
        using var response = await SendAsync(method, path, body, cancellation);
        return await response.Content.ReadFromJsonAsync<T>(cancellation)
            ?? throw new InvalidDataException("The gateway's answer is empty.");
    }

    /// <summary>Null if there is no such campaign.</summary>
    public async Task<CampaignStatus?> FindAsync(string campaign, CancellationToken cancellation)
    {
        try
        {
            return await AskAsync<CampaignStatus>(HttpMethod.Get, $"/{campaign}", body: null, cancellation);
        }
        catch (UsageException refusal) when (refusal.Status == HttpStatusCode.NotFound)
        {
            return null;
        }
    }

    /// <summary><paramref name="path"/> follows /v1/campaigns. The answer's body is still to be read.</summary>
    public async Task<HttpResponseMessage> SendAsync(
        HttpMethod method,
        string path,
        HttpContent? body,
        CancellationToken cancellation
    )
    {
        HttpResponseMessage response;
        try
        {
            response = await http.SendAsync(
                new(method, $"v1/campaigns{path}")
                {
                    Content = body,
                    Headers = { ExpectContinue = body is StreamContent },
                },
                HttpCompletionOption.ResponseHeadersRead,
                cancellation
            );
        }
        catch (HttpRequestException failure)
        {
            throw new HttpRequestException(
                $"The gateway at {http.BaseAddress} did not answer ({failure.GetBaseException().Message}). Start bidorleans-silo, or give --url."
            );
        }

        if (response.IsSuccessStatusCode)
            return response;
        using (response)
        {
            var detail =
                response.Content.Headers.ContentType?.MediaType == "application/problem+json"
                    ? (await response.Content.ReadFromJsonAsync<JsonObject>(cancellation))?["detail"]?.ToString()
                    : $"{http.BaseAddress} answered {(int)response.StatusCode}. Is it a BidOrleans gateway?";
            throw response.StatusCode switch
            {
                HttpStatusCode.Unauthorized => new UsageException(
                    "The gateway needs a valid API key: set BIDORLEANS_KEY, or give --key."
                ),
                < HttpStatusCode.InternalServerError and not HttpStatusCode.TooManyRequests => new UsageException(
                    detail ?? ""
                )
                {
                    Status = response.StatusCode,
                },
                _ => new HttpRequestException(detail, null, response.StatusCode),
            };
        }
    }

    public void Dispose() => http.Dispose();
}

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

        var secret = (given.GetValue(key) ?? Environment.GetEnvironmentVariable("BIDORLEANS_KEY"))?.Trim();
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
}

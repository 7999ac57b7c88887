using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace BidOrleans.Cli;

/// <summary>A gateway's campaign routes, with its refusals as one-line errors.</summary>
internal sealed class GatewayApi(HttpClient http) : IDisposable
{
    public string? Authorization => http.DefaultRequestHeaders.Authorization?.ToString();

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

    /// <summary>A null is sent as an empty value, which is as none.</summary>
    public static string Query(params (string Name, string? Value)[] parameters) =>
        $"?{string.Join('&', parameters.Select(each => $"{each.Name}={Uri.EscapeDataString(each.Value ?? "")}"))}";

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
        CancellationToken cancellation,
        string accept = "*/*"
    )
    {
        HttpResponseMessage response;
        try
        {
            response = await http.SendAsync(
                new(method, $"v1/campaigns{path}")
                {
                    Content = body,
                    Headers = { ExpectContinue = body is StreamContent, Accept = { new(accept) } },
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
            throw await RefusalOfAsync(response, cancellation);
    }

    public void Dispose() => http.Dispose();

    /// <summary>A refusal that the user can mend is a <see cref="UsageException"/>. One that may pass is not.</summary>
    private async Task<Exception> RefusalOfAsync(HttpResponseMessage response, CancellationToken cancellation)
    {
        var status = response.StatusCode;
        if (status == HttpStatusCode.Unauthorized)
            return new UsageException("The gateway needs a valid API key: set BIDORLEANS_KEY, or give --key.");

        var isProblem = response.Content.Headers.ContentType?.MediaType == "application/problem+json";
        var problem = isProblem ? await response.Content.ReadFromJsonAsync<JsonObject>(cancellation) : null;
        var detail = problem?["detail"]?.ToString()
            ?? $"{http.BaseAddress} answered {(int)status}. Is it a BidOrleans gateway?";
        var mayPass = status is >= HttpStatusCode.InternalServerError or HttpStatusCode.TooManyRequests;
        return mayPass
            ? new HttpRequestException(detail, inner: null, status)
            : new UsageException(detail) { Status = status, Field = problem?["field"]?.ToString() };
    }
}

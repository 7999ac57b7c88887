using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace BidOrleans.Tests.Support;

/// <summary>A gateway over real HTTP, as a program in another language sees it.</summary>
internal sealed class Api(string url, string? key = null) : IDisposable
{
    public HttpClient Http { get; } =
        new(new SocketsHttpHandler { UseProxy = false, Expect100ContinueTimeout = TimeSpan.FromSeconds(60) })
        {
            BaseAddress = new(url),
            Timeout = TimeSpan.FromSeconds(60),
            DefaultRequestHeaders = { Authorization = key is null ? null : new("Bearer", key) },
        };

    public string Url => url;

    public Task<Answer> GetAsync(string path) => SendAsync(HttpMethod.Get, path);

    public Task<Answer> PostAsync(string path, object? body = null) => SendAsync(HttpMethod.Post, path, body);

    public Task<Answer> PutAsync(string path, object? body = null) => SendAsync(HttpMethod.Put, path, body);

    /// <summary>A string or bytes are sent as they are, and anything else as JSON. Headers are "Name: value".</summary>
    public async Task<Answer> SendAsync(HttpMethod method, string path, object? body = null, params string[] headers)
    {
        var bytes = body switch
        {
            null => null,
            byte[] raw => raw,
            string text => Encoding.UTF8.GetBytes(text),
            _ => JsonSerializer.SerializeToUtf8Bytes(body, JsonSerializerOptions.Web),
        };
        using var request = new HttpRequestMessage(method, path)
        {
            Content = bytes is null ? null : new ByteArrayContent(bytes),
            Headers = { ExpectContinue = bytes?.Length > 1 << 20 },
        };
        foreach (var header in headers.Select(header => header.Split(": ", 2)))
        {
            _ =
                request.Headers.TryAddWithoutValidation(header[0], header[1])
                || request.Content!.Headers.TryAddWithoutValidation(header[0], header[1]);
        }

        var response = await Http.SendAsync(request);
        return new((int)response.StatusCode, await response.Content.ReadAsStringAsync(), response);
    }

    public async Task<bool> IsReadyAsync()
    {
        try
        {
            return (await GetAsync("/health/ready")).Status == 200;
        }
        catch (HttpRequestException)
        {
            return false;
        }
    }

    /// <summary>The sum of the Prometheus samples whose lines hold all these pieces.</summary>
    public async Task<double> MetricAsync(params string[] pieces) =>
        (await GetAsync("/metrics"))
            .Text.Split('\n')
            .Where(line => !line.StartsWith('#') && pieces.All(line.Contains))
            .Sum(line =>
                double.Parse(
                    line[(line.LastIndexOf('}') + 1)..].Split(' ', StringSplitOptions.RemoveEmptyEntries)[0],
                    System.Globalization.CultureInfo.InvariantCulture
                )
            );

    public void Dispose() => Http.Dispose();
}

internal sealed record Answer(int Status, string Text, HttpResponseMessage Response)
{
    public JsonNode Json => JsonNode.Parse(Text)!;

    public JsonNode this[string name] =>
        Json[name] ?? throw new InvalidOperationException($"{Status} has no {name}: {Text}");

    public T As<T>() =>
        Status < 300
            ? JsonSerializer.Deserialize<T>(Text, JsonSerializerOptions.Web)!
            : throw new HttpRequestException($"{Status}: {Text}");

    // A record would print Json too, which throws for any other body.
    public override string ToString() => $"{Status}: {Text}";

    public void AssertProblem(int status, string? field = null)
    {
        Assert.True(Status == status, $"Expected {status}, got {Status}: {Text}");
        Assert.Equal("application/problem+json", Response.Content.Headers.ContentType?.MediaType);
        Assert.Equal(status, (int)this["status"]);
        Assert.NotEmpty((string)this["detail"]!);
        if (field is not null)
            Assert.Equal(field, (string?)Json["field"]);
    }
}

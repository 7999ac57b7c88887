using System.Buffers;
using System.IO.Pipelines;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.RequestDecompression;

namespace BidOrleans.Gateway.Http;

/// <summary>Reads a request's body as JSON, whatever its content type says, within the limits.</summary>
internal static class RequestBody
{
    public const int MaxDepth = StrictJson.MaxDepth;

    private static readonly JsonDocumentOptions Reading = new()
    {
        MaxDepth = MaxDepth,
        AllowDuplicateProperties = false,
    };

    /// <summary>Leaves gzip as the only encoding that the framework decompresses.</summary>
    public static void AcceptGzipOnly(RequestDecompressionOptions options)
    {
        var providers = options.DecompressionProviders;
        var gzip = providers["gzip"];
        providers.Clear();
        providers["gzip"] = providers["x-gzip"] = gzip;
    }

    /// <summary>The framework removes the header of a body that it decompresses, and lets any other through.</summary>
    public static void RefuseUnknownEncoding(HttpRequest request)
    {
        if (request.Headers.ContentEncoding.ToString().ToLowerInvariant() is not ("" or "identity"))
            throw new Problem(415, "The body must be plain or gzip.", "Content-Encoding");
    }

    /// <summary>For a route that takes no body, where a caller may believe that a field changes what it does.</summary>
    public static async Task RefuseFieldsAsync(HttpRequest request)
    {
        var body = await ReadBytesAsync(request);
        if (body.Length == 0)
            return;
        using var document = ParseDocument(body);
        if (new OpenRtb.Element(document).FindField(_ => true) is { } field)
            throw UnknownField.Among(known: [], field, field);
    }

    public static ValueTask<byte[]> ReadBytesAsync(HttpRequest request) =>
        ReadAsync(request, state: 0, static (json, _) => json.ToArray());

    public static ValueTask<T> ReadAsync<T>(HttpRequest request, JsonTypeInfo<T> type) =>
        ReadAsync(request, type, static (json, each) => Parse(json, each));

    /// <summary>
    /// A body that came in one piece is parsed without a copy. The framework enforces the size limit.
    /// </summary>
    public static async ValueTask<T> ReadAsync<TState, T>(
        HttpRequest request,
        TState state,
        Func<ReadOnlySpan<byte>, TState, T> parse
    )
    {
        RefuseUnknownEncoding(request);
        var reader = request.BodyReader;
        ReadResult read;
        try
        {
            while (!(read = await reader.ReadAsync()).IsCompleted)
                reader.AdvanceTo(read.Buffer.Start, read.Buffer.End);
        }
        catch (InvalidDataException)
        {
            throw new Problem(400, "The body is not valid gzip.", "Content-Encoding");
        }

        try
        {
            var json = read.Buffer.IsSingleSegment ? read.Buffer.FirstSpan : read.Buffer.ToArray();
            return parse(json.StartsWith("\uFEFF"u8) ? json[3..] : json, state);
        }
        finally
        {
            reader.AdvanceTo(read.Buffer.End);
        }
    }

    public static T Parse<T>(ReadOnlySpan<byte> json, JsonTypeInfo<T> type)
    {
        try
        {
            return JsonSerializer.Deserialize(json, type) ?? throw new Problem(400, "The body must not be null.");
        }
        catch (JsonException failure)
            when (failure is { Path: "$", InnerException: null }
                && typeof(T).IsArray
                && json.TrimStart(" \t\r\n"u8) is [(byte)'{', ..]
            )
        {
            throw new Problem(400, "The body must be a list, even of one.");
        }
        catch (JsonException failure) when (failure.Message.Contains("could not be mapped", StringComparison.Ordinal))
        {
            throw UnknownField.At(failure.Path!, type);
        }
        catch (JsonException failure)
        {
            throw Explain(failure);
        }
    }

    /// <summary>
    /// JsonDocument decodes strings lazily, so invalid text is looked for here, before the request has any effect.
    /// </summary>
    public static JsonDocument ParseDocument(ReadOnlySpan<byte> json)
    {
        try
        {
            if (!System.Text.Unicode.Utf8.IsValid(json))
                throw new Problem(400, "The body is not valid UTF-8.");
            var root = JsonDocument.Parse(json.ToArray(), Reading);
            var mayHaveSurrogates = json.IndexOf("\\ud"u8) >= 0 || json.IndexOf("\\uD"u8) >= 0;
            for (var reader = new Utf8JsonReader(json); mayHaveSurrogates && reader.Read(); )
                _ = reader.ValueIsEscaped ? reader.GetString() : null;
            return root;
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            throw failure is JsonException syntax
                ? Explain(syntax)
                : new Problem(400, "The body has a string with half of a surrogate pair.");
        }
    }

    /// <summary>The serializer's own messages name .NET types, which mean nothing to a caller.</summary>
    private static Problem Explain(JsonException failure)
    {
        var field = failure.Path is { Length: > 1 } path ? path[1..].TrimStart('.') : null;
        if (failure.InnerException is InvalidInputException input)
        {
            field =
                field?.EndsWith(".features", StringComparison.Ordinal) == true
                    ? field[..^"features".Length] + input.Field
                    : input.Field;
            return new(400, $"{field} {input.Problem}.", field);
        }

        return new(400, $"{field ?? "The body"} {CauseOf(failure)}.", field);
    }

    private static string CauseOf(JsonException failure)
    {
        if (failure is UnzonedTimeException)
            return failure.Message;
        var isSyntax = failure.Path is null || failure.InnerException is JsonException;
        if (isSyntax && failure.Message.Contains("depth", StringComparison.Ordinal))
            return $"is nested more than {MaxDepth} deep";
        if (failure.Message.StartsWith("Duplicate", StringComparison.Ordinal))
            return "has a name that is given twice";
        if (isSyntax)
            return $"is not valid JSON, at line {failure.LineNumber + 1}, byte {failure.BytePositionInLine + 1}";
        if (failure.Message.Split("missing required properties including: ") is [_, var names])
            return $"needs {names.TrimEnd('.')}";
        return "has the wrong type or shape, or is out of range";
    }
}

using System.Buffers;
using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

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

    public static Stream Decoded(HttpRequest request) =>
        request.Headers.ContentEncoding.ToString().Trim().ToLowerInvariant() switch
        {
            "" or "identity" => request.Body,
            "gzip" or "x-gzip" => new GZipStream(request.Body, CompressionMode.Decompress),
            _ => throw new Problem(415, "The body must be plain or gzip.", "Content-Encoding"),
        };

    public static async ValueTask<ReadOnlyMemory<byte>> ReadBytesAsync(HttpRequest request)
    {
        var stream = Decoded(request);
        var buffer = new ArrayBufferWriter<byte>((int)Math.Min(request.ContentLength ?? 1024, 1 << 16) + 1);
        try
        {
            while (await stream.ReadAsync(buffer.GetMemory(), request.HttpContext.RequestAborted) is > 0 and var count)
            {
                buffer.Advance(count);
                if (buffer.WrittenCount > Wire.MaxBodyBytes)
                    throw new Problem(413, $"The body is over {Wire.MaxBodyBytes:N0} bytes.");
            }
        }
        catch (InvalidDataException)
        {
            throw new Problem(400, "The body is not valid gzip.", "Content-Encoding");
        }

        return WithoutMark(buffer.WrittenMemory);
    }

    /// <summary>For a route that takes no body, where a caller may believe that a field changes what it does.</summary>
    public static async Task RefuseFieldsAsync(HttpRequest request)
    {
        var body = await ReadBytesAsync(request);
        if (body.IsEmpty)
            return;
        using var document = ParseDocument(body.Span);
        if (new OpenRtb.Element(document).FindField(_ => true) is { } field)
            throw UnknownField.Among(known: [], field, field);
    }

    public static ValueTask<T> ReadAsync<T>(HttpRequest request, JsonTypeInfo<T> type) =>
        ReadAsync(request, type, static (json, each) => Parse(json, each));

    /// <summary>A plain body that came in one piece is parsed where it lies.</summary>
    public static async ValueTask<T> ReadAsync<TState, T>(
        HttpRequest request,
        TState state,
        Func<ReadOnlySpan<byte>, TState, T> parse
    )
    {
        if (request is { ContentLength: > 0 and <= Wire.MaxBodyBytes, Headers.ContentEncoding.Count: 0 })
        {
            var body = (await request.BodyReader.ReadAsync()).Buffer;
            var isWhole = body.First.Length == request.ContentLength;
            try
            {
                if (isWhole)
                    return parse(WithoutMark(body.First).Span, state);
            }
            finally
            {
                request.BodyReader.AdvanceTo(isWhole ? body.End : body.Start);
            }
        }

        return parse((await ReadBytesAsync(request)).Span, state);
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

    /// <summary>Strings are decoded lazily, so a broken one is looked for now, before anything is done.</summary>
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

    private static ReadOnlyMemory<byte> WithoutMark(ReadOnlyMemory<byte> text) =>
        text.Span.StartsWith("\uFEFF"u8) ? text[3..] : text;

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

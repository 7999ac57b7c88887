using System.Text.Json;
using System.Text.Json.Serialization;

namespace BidOrleans.Archives;

/// <summary>
/// Refuses a time that has no offset, which would otherwise be read in whatever zone the server is in.
/// </summary>
internal sealed class ZonedTimeConverter : JsonConverter<DateTimeOffset>
{
    public override DateTimeOffset Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var isZoned =
            reader.TokenType == JsonTokenType.String
            && reader.TryGetDateTime(out var time)
            && time.Kind != DateTimeKind.Unspecified;
        return isZoned && reader.TryGetDateTimeOffset(out var zoned) ? zoned : throw new UnzonedTimeException();
    }

    public override void Write(Utf8JsonWriter writer, DateTimeOffset value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value);
}

internal sealed class UnzonedTimeException()
    : JsonException("must be a time with its offset, such as 2030-06-01T00:00:00-04:00 or 2030-06-01T04:00:00Z");

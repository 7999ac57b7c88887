using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace BidOrleans.Archives;

/// <summary>A bid's id in hexadecimal, since a JSON number cannot be trusted with 64 bits.</summary>
internal sealed class HexConverter : JsonConverter<ulong>
{
    public static ulong Parse(string? text) =>
        ulong.Parse(text ?? "", NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);

    public override ulong Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        Parse(reader.GetString());

    public override void Write(Utf8JsonWriter writer, ulong value, JsonSerializerOptions options) =>
        writer.WriteStringValue($"{value:x16}");
}

/// <summary>Each feature as its hashes in hexadecimal and, for a number, '=' and the number.</summary>
internal sealed class FeaturesConverter : JsonConverter<ReadOnlyMemory<Feature>>
{
    public override ReadOnlyMemory<Feature> Read(
        ref Utf8JsonReader reader,
        Type typeToConvert,
        JsonSerializerOptions options
    ) => Array.ConvertAll(JsonSerializer.Deserialize<string?[]>(ref reader, options) ?? [], Parse);

    public override void Write(Utf8JsonWriter writer, ReadOnlyMemory<Feature> value, JsonSerializerOptions options)
    {
        writer.WriteStartArray();
        foreach (var feature in value.Span)
        {
            writer.WriteStringValue(
                feature.IsNumeric
                    ? FormattableString.Invariant($"{feature.Key:x16}={feature.Number:R}")
                    : $"{feature.Key:x16}"
            );
        }

        writer.WriteEndArray();
    }

    private static Feature Parse(string? text)
    {
        var parts = (text ?? "").Split('=');
        var key = HexConverter.Parse(parts[0]);
        var number = parts.Length > 1 ? double.Parse(parts[1], CultureInfo.InvariantCulture) : 1;
        return Math.Abs(number) <= Limits.MaxNumber
            ? new((uint)(key >> 32), (uint)key, number)
            : throw new InvalidDataException("a feature is not finite");
    }
}

using System.Text.Json;
using System.Text.Json.Serialization;

namespace BidOrleans.Gateway.Http;

/// <summary>
/// Reads features from an object: a number is numeric, a string or a boolean is a category, and null is missing.
/// </summary>
internal sealed class FeatureSetConverter : JsonConverter<FeatureSet>
{
    private const int ShortText = 128;

    /// <summary>A cache of recent feature names, by hash. A race or a collision costs only a new string.</summary>
    private static readonly string?[] Names = new string?[1024];

    public override FeatureSet Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        try
        {
            if (reader.TokenType != JsonTokenType.StartObject)
                throw new InvalidInputException("features", "must be an object");
            var features = new FeatureSet();
            Span<char> room = stackalloc char[ShortText];
            while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
            {
                var name = NameOf(TextOf(reader, room));
                reader.Read();
                if (reader.TokenType != JsonTokenType.Null)
                    FeatureRules.Add(features, name, ValueOf(ref reader, name, room));
            }

            return features;
        }
        catch (InvalidInputException failure)
        {
            throw new JsonException(null, failure);
        }
    }

    public override void Write(Utf8JsonWriter writer, FeatureSet value, JsonSerializerOptions options) =>
        throw new NotSupportedException("Features are hashed, so their text cannot be written back.");

    private static ReadOnlySpan<char> TextOf(scoped in Utf8JsonReader reader, Span<char> room) =>
        !reader.HasValueSequence && reader.ValueSpan.Length <= ShortText
            ? room[..reader.CopyString(room)]
            : reader.GetString();

    private static string NameOf(ReadOnlySpan<char> text)
    {
        ref var slot = ref Names[Feature.HashOf(text) % Names.Length];
        return slot is { } known && text.SequenceEqual(known) ? known : slot = FeatureRules.CheckName(new(text));
    }

    private static Feature ValueOf(ref Utf8JsonReader reader, string name, scoped Span<char> room) =>
        reader.TokenType switch
        {
            JsonTokenType.Number => Feature.Numeric(name, reader.TryGetDouble(out var number) ? number : double.NaN),
            JsonTokenType.String => FeatureRules.Category(name, TextOf(reader, room)),
            JsonTokenType.True => FeatureRules.Category(name, "true"),
            JsonTokenType.False => FeatureRules.Category(name, "false"),
            _ => throw FeatureRules.BadValue(name),
        };
}

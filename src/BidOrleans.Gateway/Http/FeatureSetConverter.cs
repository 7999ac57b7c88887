using System.Text.Json;
using System.Text.Json.Serialization;

namespace BidOrleans.Gateway.Http;

/// <summary>Reads features from an object: a number is numeric, a string or a boolean is a category, and null is missing.</summary>
internal sealed class FeatureSetConverter : JsonConverter<FeatureSet>
{
    public const int MaxNameLength = 128;
    public const int MaxCategoryLength = 2048;

    public override FeatureSet Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        try
        {
            if (reader.TokenType != JsonTokenType.StartObject)
                throw new InvalidInputException("features", "must be an object");
            var features = new FeatureSet(new(16), new(16));
            while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
            {
                var name = reader.GetString()!;
                if (name.Length is 0 or > MaxNameLength)
                    throw new InvalidInputException("features", $"must have names of 1 to {MaxNameLength} characters");
                reader.Read();
                if (reader.TokenType != JsonTokenType.Null)
                    Add(features, name, ReadValue(ref reader, name));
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

    private static Feature ReadValue(ref Utf8JsonReader reader, string name) =>
        reader.TokenType switch
        {
            JsonTokenType.Number => Feature.Numeric(name, reader.TryGetDouble(out var number) ? number : double.NaN),
            JsonTokenType.String when reader.GetString() is { Length: <= MaxCategoryLength } category =>
                Feature.Categorical(name, category),
            JsonTokenType.True or JsonTokenType.False => Feature.Categorical(
                name,
                reader.GetBoolean() ? "true" : "false"
            ),
            _ => throw new InvalidInputException(
                $"features.{name}",
                $"must be a number, a boolean, null or a string of at most {MaxCategoryLength} characters"
            ),
        };

    private static void Add(FeatureSet features, string name, Feature feature)
    {
        if (features.Span.Length == Limits.MaxFeatures)
            throw new InvalidInputException("features", $"must number at most {Limits.MaxFeatures}");
        foreach (var other in features.Span)
        {
            if (other.Field == feature.Field)
                throw new InvalidInputException($"features.{name}", "is given twice");
        }

        features.Add(name, feature);
    }
}

using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>
/// A place in an OpenRTB document, which may be empty. What decides a price is read strictly, and a fault is named by its path.
/// What is only context is read as text if it can be, and is otherwise missing.
/// </summary>
internal readonly record struct Element(JsonNode? Node, string Path)
{
    public bool Exists => Node is not null;

    /// <summary>A string, or a number as it was written; null for anything else, and for an empty string.</summary>
    public string? Text =>
        Node?.GetValueKind() switch
        {
            JsonValueKind.String => Node.GetValue<string>() is { Length: > 0 } text ? text : null,
            JsonValueKind.Number => Node.ToJsonString(),
            _ => null,
        };

    /// <summary>Protobuf's JSON writes a flag as true, where OpenRTB's has 1.</summary>
    public bool IsTrue => Text == "1" || Node?.GetValueKind() == JsonValueKind.True;

    public Element this[string name] => new((Node as JsonObject)?[name], Path.Length == 0 ? name : $"{Path}.{name}");

    public Element RequiredObject() =>
        Node is JsonObject ? this : throw new InvalidInputException(Path, "must be an object");

    public Element Or(Element other) => Exists ? this : other;

    public IEnumerable<Element> Items()
    {
        var path = Path;
        return Node is null
            ? []
            : (Node as JsonArray ?? throw new InvalidInputException(Path, "must be a list")).Select(
                (item, i) => new Element(item, $"{path}[{i}]")
            );
    }

    /// <summary>A number from 0 up. Some exchanges send numbers in quotes.</summary>
    public double? Amount()
    {
        if (Node is null)
            return null;
        return
            double.TryParse(Text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && Limits.IsPrice(number)
            ? number
            : throw new InvalidInputException(Path, $"must be a finite number from 0 to {Limits.MaxPrice:0e0}");
    }

    public string Currency() =>
        Node is null || Node.GetValueKind() == JsonValueKind.String
            ? Text?.ToUpperInvariant() ?? "USD"
            : throw new InvalidInputException(Path, "must be a currency code");
}

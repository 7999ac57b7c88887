using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>
/// A value in an OpenRTB document, which may be missing. A field that decides a price is read strictly, and an error
/// names its path. A field that is only context is read as text if possible, and otherwise counts as missing.
/// </summary>
internal readonly struct Element
{
    private readonly JsonDocument? document;

    public Element(JsonDocument document)
        : this(document, document.RootElement) { }

    private Element(JsonDocument? document, JsonElement value)
    {
        this.document = document;
        Value = value;
        Kind = value.ValueKind;
    }

    public JsonElement Value { get; }

    public JsonValueKind Kind { get; }

    /// <summary>The JSON path. It takes a search from the root, so it is used only for errors.</summary>
    public string Path => document is null ? "" : PathFrom(document.RootElement)?.TrimStart('.') ?? "";

    public bool Exists => Kind is not (JsonValueKind.Undefined or JsonValueKind.Null);

    public bool IsObject => Kind == JsonValueKind.Object;

    public bool IsList => Kind == JsonValueKind.Array;

    /// <summary>A string, or a number as it was written; null for anything else, and for an empty string.</summary>
    public string? Text =>
        Kind switch
        {
            JsonValueKind.String => Value.GetString() is { Length: > 0 } text ? text : null,
            JsonValueKind.Number => Value.GetRawText(),
            _ => null,
        };

    /// <summary>Whether there is a <see cref="Text"/>, which for markup is costly to make.</summary>
    public bool HasText => Kind == JsonValueKind.Number || (Kind == JsonValueKind.String && Raw.Length > "\"\"".Length);

    /// <summary>Protobuf's JSON writes a flag as true, where OpenRTB's has 1.</summary>
    public bool IsTrue => Kind == JsonValueKind.True || Text == "1";

    /// <summary>As it was sent.</summary>
    public ReadOnlySpan<byte> Raw => JsonMarshal.GetRawUtf8Value(Value);

    public Element this[string name] =>
        IsObject && Value.TryGetProperty(name, out var field) ? new(document, field) : default;

    /// <summary>For the gateway's own fields, whose names ignore case as they do on the plain routes.</summary>
    public Element IgnoringCase(string name)
    {
        if (!IsObject)
            return default;
        foreach (var field in Value.EnumerateObject())
        {
            if (IsNamedIgnoringCase(field, name))
                return new(document, field.Value);
        }

        return default;
    }

    public static bool IsNamedIgnoringCase(JsonProperty field, string name) =>
        field.NameEquals(name) || Ascii.EqualsIgnoreCase(JsonMarshal.GetRawUtf8PropertyName(field), name);

    public string PathOf(string field) => $"{Path}.{field}".TrimStart('.');

    public Element RequiredObject() => IsObject ? this : throw new InvalidInputException(Path, "must be an object");

    public Element RequiredObject(string field) =>
        this[field] is { IsObject: true } found
            ? found
            : throw new InvalidInputException(PathOf(field), "must be an object");

    public Element Or(Element other) => Exists ? this : other;

    public Element[] Items()
    {
        if (!Exists)
            return [];
        if (!IsList)
            throw new InvalidInputException(Path, "must be a list");
        var items = new Element[Value.GetArrayLength()];
        var count = 0;
        foreach (var item in Value.EnumerateArray())
            items[count++] = new(document, item);
        return items;
    }

    public IEnumerable<(string Name, Element Value)> Fields()
    {
        var owner = document;
        return IsObject ? Value.EnumerateObject().Select(field => (field.Name, new Element(owner, field.Value))) : [];
    }

    /// <summary>The name of the first field that matches, or null.</summary>
    public string? FindField(Func<JsonProperty, bool> passes)
    {
        if (!IsObject)
            return null;
        foreach (var field in Value.EnumerateObject())
        {
            if (passes(field))
                return field.Name;
        }

        return null;
    }

    /// <summary>A number from 0 up. Some exchanges send numbers in quotes.</summary>
    public double? Amount()
    {
        if (!Exists)
            return null;
        var isNumber =
            Kind == JsonValueKind.Number
                ? Value.TryGetDouble(out var number)
                : double.TryParse(Text, NumberStyles.Float, CultureInfo.InvariantCulture, out number);
        return isNumber && Limits.IsPrice(number)
            ? number
            : throw new InvalidInputException(Path, $"must be a finite number from 0 to {Limits.MaxPrice:0e0}");
    }

    public string Currency() =>
        !Exists || Kind == JsonValueKind.String
            ? Text?.ToUpperInvariant() ?? "USD"
            : throw new InvalidInputException(Path, "must be a currency code");

    /// <summary>The path from <paramref name="holder"/> to this element, or null if it is not inside.</summary>
    private string? PathFrom(JsonElement holder)
    {
        var start = JsonMarshal.GetRawUtf8Value(holder);
        if (Unsafe.AreSame(in start[0], in Raw[0]))
            return "";
        var parts = holder.ValueKind switch
        {
            JsonValueKind.Object => holder.EnumerateObject().Select(field => (Step: $".{field.Name}", field.Value)),
            JsonValueKind.Array => holder.EnumerateArray().Select((item, i) => (Step: $"[{i}]", Value: item)),
            _ => [],
        };
        foreach (var (step, part) in parts)
        {
            if (JsonMarshal.GetRawUtf8Value(part).Overlaps(Raw))
                return step + PathFrom(part);
        }

        return null;
    }
}

using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.Http;

/// <summary>
/// The body of a PUT or a PATCH. Each is a JSON merge patch (RFC 7396), of the defaults or of the campaign's settings.
/// A null puts a setting back to its default.
/// </summary>
internal sealed class SettingsBody(ReadOnlySpan<byte> body)
{
    private static readonly JsonTypeInfo<CampaignSettings> Type = StrictJson.Of<CampaignSettings>();

    private readonly JsonElement patch = RequestBody.ParseDocument(body).RootElement;

    public SettingsChange AsReplacement() => Over(new(), isReplacement: true);

    public SettingsChange AsPatchOf(CampaignSettings settings) => Over(settings, isReplacement: false);

    /// <summary>Returns the paths of the settings that the patch names.</summary>
    private static List<string> Merge(JsonObject target, JsonElement patch, JsonTypeInfo type, string prefix)
    {
        List<string> named = [];
        foreach (var change in patch.EnumerateObject())
        {
            var setting = UnknownField.Find(type, change.Name)
                ?? throw UnknownField.In(type, prefix + change.Name, change.Name);
            var (name, path) = (setting.Name, prefix + setting.Name);
            var inner = type.Options.GetTypeInfo(setting.PropertyType);
            if (named.Contains(path))
                throw new InvalidInputException(path, "is given twice");
            named.Add(path);
            if (change.Value.ValueKind == JsonValueKind.Null)
                target.Remove(name);
            else if (change.Value.ValueKind == JsonValueKind.Object && inner.Properties.Count > 0)
                named.AddRange(Merge((target[name] ??= new JsonObject()).AsObject(), change.Value, inner, $"{path}."));
            else
                target[name] = JsonNode.Parse(change.Value.GetRawText());
        }

        return named;
    }

    private SettingsChange Over(CampaignSettings settings, bool isReplacement)
    {
        if (patch.ValueKind != JsonValueKind.Object)
            throw new Problem(400, "The body must be an object of settings.");
        var merged = JsonSerializer.SerializeToNode(settings, Type)!.AsObject();
        var named = Merge(merged, patch, Type, prefix: "");

        return new(RequestBody.Parse(JsonSerializer.SerializeToUtf8Bytes(merged), Type), [.. named], isReplacement)
        {
            RemovesUnit = !merged.ContainsKey(SettingsChange.Unit),
        };
    }
}

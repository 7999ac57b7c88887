using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using BidOrleans.Learning;

namespace BidOrleans.Messages;

/// <summary>
/// A campaign's settings as one client knows them: JSON that names every one, nulls included. A silo leaves alone those
/// that are not named, so no client can wipe or trip over a setting that came after its release.
/// </summary>
[GenerateSerializer, Immutable, Alias("bidorleans.known-settings")]
internal sealed record KnownSettings([property: Id(0)] string Json)
{
    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
    };

    public static KnownSettings Of(CampaignSettings settings) => new(JsonSerializer.Serialize(settings, Options));

    /// <summary>Without the settings that are not listed. A group's are listed as in <c>budget.total</c>.</summary>
    public KnownSettings Only(string[] names)
    {
        var settings = Parse();
        Prune(settings, names, prefix: "");
        return new(settings.ToJsonString());
    }

    /// <summary>Whether all that the client knows is as it is in these.</summary>
    public bool AreAsIn(CampaignSettings current) => Merge(current) == current;

    /// <summary>What the client knows, and the rest from the <paramref name="current"/> settings.</summary>
    public CampaignSettings Over(CampaignSettings current)
    {
        try
        {
            var merged = Merge(current);
            merged.Validate();
            return merged;
        }
        catch (InvalidInputException clash)
        {
            throw new BidOrleansException(Refusal.Conflict, clash.Message) { Field = clash.Field };
        }
    }

    private static void Prune(JsonObject settings, string[] names, string prefix)
    {
        foreach (var (name, value) in settings.ToList())
        {
            if (!names.Contains(prefix + name))
                settings.Remove(name);
            else if (value is JsonObject group)
                Prune(group, names, $"{prefix}{name}.");
        }
    }

    private static void Overlay(JsonObject target, JsonObject known)
    {
        foreach (var (name, value) in known)
        {
            if (value is JsonObject group && target[name] is JsonObject existing)
                Overlay(existing, group);
            else
                target[name] = value?.DeepClone();
        }
    }

    private JsonObject Parse() => JsonNode.Parse(Json)!.AsObject();

    private CampaignSettings Merge(CampaignSettings current)
    {
        var merged = JsonSerializer.SerializeToNode(current, Options)!.AsObject();
        Overlay(merged, Parse());
        try
        {
            return merged.Deserialize<CampaignSettings>(Options)!;
        }
        catch (JsonException unknown)
        {
            var field = unknown.Path?.TrimStart('$', '.');
            var message =
                $"This cluster is of an older release than the client, and has no setting {field}. Upgrade the silos first.";
            throw new BidOrleansException(Refusal.Conflict, message) { Field = field };
        }
    }
}

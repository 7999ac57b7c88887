using System.Text.Json.Serialization.Metadata;
using System.Text.RegularExpressions;

namespace BidOrleans.Gateway.Http;

/// <summary>Refuses a field that a body cannot have, and names those that it can have in that place.</summary>
internal static partial class UnknownField
{
    /// <summary><paramref name="path"/> is the field's JSON path within a <paramref name="body"/>.</summary>
    public static Problem At(string path, JsonTypeInfo body)
    {
        var names = Names().Matches(path).Select(step => step.Groups["name"].Value).ToList();
        var holder = ItemOf(body);
        foreach (var name in names.SkipLast(1))
        {
            if (Find(holder, name) is { } group)
                holder = ItemOf(body.Options.GetTypeInfo(group.PropertyType));
        }

        return In(holder, path[1..].TrimStart('.'), names.LastOrDefault(""));
    }

    /// <summary>
    /// <paramref name="field"/> is its whole path, and <paramref name="name"/> the last part of that.
    /// </summary>
    public static Problem In(JsonTypeInfo holder, string field, string name) =>
        Among([.. holder.Properties.Select(known => known.Name)], field, name);

    /// <inheritdoc cref="In"/>
    public static Problem Among(string[] known, string field, string name) =>
        new(400, $"{field} is not a known field. {Spelling.Offer(name, known)}.", field);

    /// <summary>Ignores case.</summary>
    public static JsonPropertyInfo? Find(JsonTypeInfo holder, string name) =>
        holder.Properties.FirstOrDefault(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private static JsonTypeInfo ItemOf(JsonTypeInfo type) =>
        type.ElementType is { } item ? type.Options.GetTypeInfo(item) : type;

    [GeneratedRegex(@"\['(?<name>.*?)'\]|\.(?<name>[^.\[]*)", RegexOptions.Singleline)]
    private static partial Regex Names();
}

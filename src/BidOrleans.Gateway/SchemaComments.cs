using System.Collections.Concurrent;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using System.Xml.Linq;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace BidOrleans.Gateway;

/// <summary>
/// Describes each schema and property from the XML comments that the compiler writes beside each assembly. The
/// framework's generator skips the internal types of other assemblies, leaves some inherited comments empty, and writes
/// a reference to a property as its C# signature.
/// </summary>
internal sealed class SchemaComments : IOpenApiSchemaTransformer, IOpenApiDocumentTransformer
{
    private static readonly Lazy<Dictionary<string, XElement>> Members = new(ReadMembers);

    private readonly ConcurrentDictionary<string, JsonTypeInfo> types = new();

    public Task TransformAsync(
        OpenApiSchema schema,
        OpenApiSchemaTransformerContext context,
        CancellationToken cancellationToken
    )
    {
        if (context.JsonTypeInfo.Kind == JsonTypeInfoKind.Object && context.JsonTypeInfo.Properties.Count > 0)
            types[context.JsonTypeInfo.Type.Name] = context.JsonTypeInfo;
        return Task.CompletedTask;
    }

    /// <summary>Runs on the finished document, where a reference to a schema has its own description.</summary>
    public Task TransformAsync(
        OpenApiDocument document,
        OpenApiDocumentTransformerContext context,
        CancellationToken cancellationToken
    )
    {
        foreach (var (name, schema) in document.Components?.Schemas ?? new Dictionary<string, IOpenApiSchema>())
        {
            if (!types.TryGetValue(name, out var type))
                continue;
            schema.Description = SummaryOf($"T:{NameOf(type.Type)}");
            foreach (var property in type.Properties)
            {
                if (
                    property.AttributeProvider is MemberInfo member
                    && schema.Properties?.TryGetValue(property.Name, out var described) == true
                )
                {
                    described.Description = SummaryOf($"P:{NameOf(member.DeclaringType!)}.{member.Name}");
                }
            }
        }

        return Task.CompletedTask;
    }

    private static string NameOf(Type type) => type.FullName!.Replace('+', '.');

    private static Dictionary<string, XElement> ReadMembers() =>
        Directory
            .GetFiles(AppContext.BaseDirectory, "BidOrleans.*.xml")
            .SelectMany(file => XDocument.Load(file).Descendants("member"))
            .DistinctBy(member => (string)member.Attribute("name")!)
            .ToDictionary(member => (string)member.Attribute("name")!);

    private static string? SummaryOf(string id)
    {
        var member = Members.Value.GetValueOrDefault(id);
        if ((string?)member?.Element("inheritdoc")?.Attribute("cref") is { } source)
            return SummaryOf(source);
        if (member?.Element("summary") is not { } summary)
            return null;
        var words = string.Concat(summary.Nodes().Select(TextOf))
            .Split([' ', '\n', '\r'], StringSplitOptions.RemoveEmptyEntries);
        return string.Join(' ', words);
    }

    /// <summary>A reference to a member becomes its name in JSON.</summary>
    private static string TextOf(XNode node) =>
        node switch
        {
            XElement element when (element.Attribute("cref") ?? element.Attribute("name")) is { } reference =>
                $"`{JsonNamingPolicy.CamelCase.ConvertName(reference.Value.Split('(')[0].Split('.')[^1])}`",
            XElement element => $"`{element.Value}`",
            _ => (node as XText)?.Value ?? "",
        };
}

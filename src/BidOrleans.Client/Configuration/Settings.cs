using System.ComponentModel.DataAnnotations;
using Microsoft.Extensions.Configuration;

namespace BidOrleans;

/// <summary>Reads settings before anything starts, so that a bad one is a single clear line.</summary>
internal static class Settings
{
    public static T Read<T>(IConfiguration section)
        where T : class, new()
    {
        try
        {
            var settings = section.Get<T>() ?? new();
            Validator.ValidateObject(settings, new(settings), validateAllProperties: true);
            return settings;
        }
        catch (Exception failure) when (failure is ValidationException or InvalidOperationException)
        {
            throw new SettingsException(failure.Message);
        }
    }

    /// <summary>A misspelt setting would otherwise be silently ignored.</summary>
    public static void RefuseUnknown(IConfigurationSection section, params Type[] readers)
    {
        var known = readers
            .SelectMany(type => type.GetProperties())
            .Where(property => property.CanWrite || IsGroup(property.PropertyType))
            .ToDictionary(
                property => property.Name,
                property => property.PropertyType,
                StringComparer.OrdinalIgnoreCase
            );
        foreach (var child in section.GetChildren())
        {
            var type = known.GetValueOrDefault(child.Key)
                ?? throw new SettingsException(
                    $"There is no setting {child.Path}.{(known.Count == 0 ? "" : $" The nearest is {Spelling.Nearest(child.Key, known.Keys)}.")}"
                );
            if (child.Value is { Length: > 0 } && IsGroup(type))
                throw TakesNoValue(child, type);
            if (!type.IsClass || type.GenericTypeArguments is not [.., var item])
            {
                RefuseUnknown(child, IsGroup(type) ? [type] : []);
                continue;
            }

            foreach (var entry in child.GetChildren())
            {
                if (entry.Value is not null && IsGroup(item))
                    throw TakesNoValue(entry, item);
                RefuseUnknown(entry, IsGroup(item) ? [item] : []);
            }
        }
    }

    /// <summary>The value is never quoted, since it may be a key.</summary>
    private static SettingsException TakesNoValue(IConfigurationSection group, Type type)
    {
        var example = type.GenericTypeArguments is [.., var item]
            ? $"NAME{(IsGroup(item) ? $":{FirstOf(item)}" : "")}"
            : FirstOf(type);
        return new(
            $"{group.Path} is a group of settings, and takes no value of its own. Give one such as {group.Path}:{example}."
        );

        static string FirstOf(Type settings) => settings.GetProperties()[0].Name;
    }

    /// <summary>Any other property that cannot be set is worked out from the settings, and is not one.</summary>
    private static bool IsGroup(Type type) => type.IsClass && type.GetConstructor(Type.EmptyTypes) is not null;
}

/// <summary>A setting cannot be used, for the reason in the message, which holds no secret.</summary>
internal sealed class SettingsException(string message) : InvalidOperationException(message);

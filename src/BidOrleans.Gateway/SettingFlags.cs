namespace BidOrleans.Gateway;

/// <summary>
/// A server's command line. .NET's own parser takes any flag at all, so a misspelt one would be silently ignored.
/// </summary>
public static class SettingFlags
{
    private static readonly Dictionary<string, string> ShortNames = new(StringComparer.OrdinalIgnoreCase)
    {
        ["urls"] = "urls",
        ["environment"] = "environment",
        ["contentRoot"] = "contentRoot",
        ["grpc-urls"] = "BidOrleans:GrpcUrls",
        ["data"] = "BidOrleans:Data",
        ["silo-port"] = "BidOrleans:SiloPort",
        ["gateway-port"] = "BidOrleans:GatewayPort",
    };

    /// <summary>Each flag as <c>--Full:Name=VALUE</c>.</summary>
    public static string[] Expand(IReadOnlyList<string> args)
    {
        var settings = new List<string>();
        for (var i = 0; i < args.Count; i++)
        {
            // Only the name is ever quoted back, since a value may be a key.
            var parts = args[i].Split('=', 2);
            var name = parts[0].StartsWith("--", StringComparison.Ordinal)
                ? parts[0][2..]
                : throw new SettingsException($"Argument {i + 1} is not a flag. See --help.");
            var setting = name.Contains(':', StringComparison.Ordinal)
                ? name
                : ShortNames.GetValueOrDefault(name)
                    ?? throw new SettingsException(
                        $"There is no flag --{name}. The nearest is --{Spelling.Nearest(name, ShortNames.Keys)}. See --help."
                    );
            var hasNextValue = i + 1 < args.Count && !args[i + 1].StartsWith("--", StringComparison.Ordinal);
            if (parts.Length == 1 && !hasNextValue)
                throw new SettingsException($"--{name} needs a value.");
            var value = parts.Length > 1 ? parts[1] : args[++i];
            settings.Add($"--{setting}={value}");
        }

        return [.. settings];
    }
}

using System.Reflection;

namespace BidOrleans.Gateway;

/// <summary>Which release this is.</summary>
public static class Release
{
    /// <summary>As in 0.3.0.</summary>
    public static string Version { get; } =
        typeof(Release).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
}

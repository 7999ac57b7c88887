using System.Security.Cryptography;
using Microsoft.Extensions.Configuration;

namespace BidOrleans.Ports;

/// <summary>What the <c>Keys</c> settings mean for Orleans' ports.</summary>
internal sealed class PortKeys
{
    public const int MinLength = 16;

    /// <summary>Whoever poses as a silo gets a proof to test guesses against, so each guess is made slow.</summary>
    private const int Iterations = 600_000;

    private readonly Lazy<Task<byte[][]>> secrets;

    public PortKeys(IConfiguration configuration, ClusterSettings settings)
    {
        var keys = configuration.GetSection($"{ClusterSettings.Section}:Keys").GetChildren().ToList();
        AreSet = keys.Count > 0;

        // On any other store a caller needs the store anyway, to find the silos.
        string[] admins = [.. keys.Where(key => settings.IsEmbedded && key["Role"] == "admin").Select(TextOf)];
        secrets = new(() => Task.Run(() => Array.ConvertAll(admins, Stretch)));
    }

    /// <summary>Whether there is a key of any role.</summary>
    public bool AreSet { get; }

    /// <summary>A secret for each admin key. They are worked out once, when a connection first needs them.</summary>
    public Task<byte[][]> SecretsAsync() => secrets.Value;

    private static string TextOf(IConfigurationSection key) =>
        key["Key"] is { Length: >= MinLength } text
            ? text
            : throw new SettingsException($"Keys:{key.Key}:Key must be at least {MinLength} characters.");

    /// <summary>The salt is fixed, since one that the silo chose could be chosen by whoever poses as a silo.</summary>
    private static byte[] Stretch(string key) =>
        Rfc2898DeriveBytes.Pbkdf2(
            key,
            "bidorleans ports"u8,
            Iterations,
            HashAlgorithmName.SHA256,
            SHA256.HashSizeInBytes
        );
}

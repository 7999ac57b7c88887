using System.ComponentModel.DataAnnotations;
using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Configuration;

namespace BidOrleans;

/// <summary>How silos and clients find each other: the <c>BidOrleans</c> section of the configuration.</summary>
internal sealed class ClusterSettings : IValidatableObject
{
    public const string Section = "BidOrleans";

    /// <summary>
    /// Keeps apart deployments that share a database or a storage account. It becomes part of names there.
    /// </summary>
    [
        RegularExpression("[a-z0-9]{1,32}", ErrorMessage = "Deployment must be 1 to 32 lower-case letters and digits."),
        Required
    ]
    public string Deployment { get; set; } = "default";

    /// <summary>An Npgsql connection string. Setting it switches to PostgreSQL.</summary>
    public string? Postgres { get; set; }

    /// <summary>
    /// A connection string, or the account's blob service URI for a managed identity. Setting it switches to Azure
    /// Storage.
    /// </summary>
    public string? AzureStorage { get; set; }

    /// <summary>The client id of a user-assigned managed identity. By default, the system-assigned one.</summary>
    public string? ManagedIdentityClientId { get; set; }

    /// <summary>The embedded store's folder. A gateway or client reads the cluster secret there.</summary>
    [Required]
    public string Data { get; set; } = "bidorleans-data";

    /// <summary>The address or host name on which a silo listens for other silos and for clients.</summary>
    [Required]
    public string SiloAddress { get; set; } = "127.0.0.1";

    [Range(1, 65535)]
    public int SiloPort { get; set; } = 11111;

    /// <summary>The port for Orleans clients, or 0 for none.</summary>
    [Range(0, 65535)]
    public int GatewayPort { get; set; } = 30000;

    [Range(1, 60_000)]
    public int BidDeadlineMs { get; set; } = 500;

    [Range(1, 25_000)]
    public int ReportDeadlineMs { get; set; } = 10_000;

    /// <summary>Whether a busy client sends the bids, or single outcomes, of the same moment in one message.</summary>
    public bool CombineCalls { get; set; } = true;

    public bool IsEmbedded => Database is null && Azure is null;

    public AzureAccount? Azure =>
        string.IsNullOrWhiteSpace(AzureStorage)
            ? null
            : field ??= new(AzureStorage.Trim(), ManagedIdentityClientId, Deployment);

    public PostgresDatabase? Database =>
        string.IsNullOrWhiteSpace(Postgres) ? null : field ??= new(Postgres, Deployment);

    public static ClusterSettings From(IConfiguration configuration) =>
        Settings.Read<ClusterSettings>(configuration.GetSection(Section));

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        if (!string.IsNullOrWhiteSpace(Postgres) && !string.IsNullOrWhiteSpace(AzureStorage))
            yield return new("Postgres and AzureStorage are both set, and a deployment has one store. Clear one.");
    }

    public IPAddress ResolveSiloAddress()
    {
        try
        {
            return IPAddress.TryParse(SiloAddress, out var address)
                ? address
                : Dns.GetHostAddresses(SiloAddress, AddressFamily.InterNetwork)[0];
        }
        catch (Exception failure) when (failure is SocketException or ArgumentException or IndexOutOfRangeException)
        {
            throw new SettingsException($"SiloAddress '{SiloAddress}' is neither an IP address nor a known host.");
        }
    }
}

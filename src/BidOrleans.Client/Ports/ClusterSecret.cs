using System.Security.Cryptography;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace BidOrleans.Ports;

/// <summary>
/// Random bytes in the store, by which a process proves that it can read the store. They are cached, so that
/// connections can still be made during a store outage.
/// </summary>
internal abstract class ClusterSecret
{
    public const string Name = "cluster-secret";

    protected const int Bytes = 32;

    private volatile byte[]? known;
    private volatile bool isStale;

    /// <summary>As it was last read.</summary>
    public byte[]? Known => known;

    public static ClusterSecret Of(ClusterSettings settings, IServiceProvider services) =>
        settings switch
        {
            { Database: { } database } => new PostgresSecret(
                services.GetRequiredKeyedService<NpgsqlDataSource>(PostgresDatabase.MembershipPool),
                database.Schema
            ),
            { Azure: { } azure } => new AzureSecret(azure.Tables().GetTableClient(azure.MembershipTable)),
            _ => new FolderSecret(settings.Data),
        };

    /// <summary>
    /// For a silo. Of those that start together, the first to write wins, and all read what it wrote.
    /// </summary>
    public async Task EnsureAsync(CancellationToken cancellation)
    {
        await AddIfMissingAsync(RandomNumberGenerator.GetBytes(Bytes), cancellation).ConfigureAwait(false);
        known = await ReadAsync(cancellation).ConfigureAwait(false);
    }

    /// <summary>Null if the store has none.</summary>
    public async Task<byte[]?> GetAsync(CancellationToken cancellation)
    {
        if (known is not null && !isStale)
            return known;

        // One read for each invalidation: if it fails, the next connection uses the cached secret.
        isStale = false;
        return known = await ReadAsync(cancellation).ConfigureAwait(false) ?? known;
    }

    /// <summary>Makes the next use read the secret again, since the store may have been recreated.</summary>
    public void Invalidate() => isStale = true;

    protected abstract Task<byte[]?> ReadAsync(CancellationToken cancellation);

    protected abstract Task AddIfMissingAsync(byte[] secret, CancellationToken cancellation);
}

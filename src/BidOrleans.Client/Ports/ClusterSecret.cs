using System.Security.Cryptography;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace BidOrleans.Ports;

/// <summary>
/// Random bytes that the store keeps, by which a process shows that it can read the store. They are remembered, so that
/// connections can still be made while the store is away.
/// </summary>
internal abstract class ClusterSecret
{
    public const string Name = "cluster-secret";

    protected const int Bytes = 32;

    private volatile byte[]? known;
    private volatile bool isDoubted;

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
        if (known is not null && !isDoubted)
            return known;

        // One try for each doubt: if the store is away, the next connection goes ahead with what is known.
        isDoubted = false;
        return known = await ReadAsync(cancellation).ConfigureAwait(false) ?? known;
    }

    /// <summary>Has it read again when it is next needed, since the store may have been made anew.</summary>
    public void Doubt() => isDoubted = true;

    protected abstract Task<byte[]?> ReadAsync(CancellationToken cancellation);

    protected abstract Task AddIfMissingAsync(byte[] secret, CancellationToken cancellation);
}

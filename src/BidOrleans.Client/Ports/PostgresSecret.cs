using Npgsql;

namespace BidOrleans.Ports;

/// <summary>The cluster secret as a row among the schema's files.</summary>
internal sealed class PostgresSecret(NpgsqlDataSource source, string schema) : ClusterSecret
{
    protected override async Task<byte[]?> ReadAsync(CancellationToken cancellation)
    {
        using var select = source.CreateCommand($"SELECT content FROM {schema}.files WHERE name = '{Name}'");
        return (byte[]?)await select.ExecuteScalarAsync(cancellation).ConfigureAwait(false);
    }

    protected override async Task AddIfMissingAsync(byte[] secret, CancellationToken cancellation)
    {
        using var insert = source.CreateCommand(
            $"INSERT INTO {schema}.files VALUES ('{Name}', $1) ON CONFLICT DO NOTHING"
        );
        insert.Parameters.Add(new() { Value = secret });
        await insert.ExecuteNonQueryAsync(cancellation).ConfigureAwait(false);
    }
}

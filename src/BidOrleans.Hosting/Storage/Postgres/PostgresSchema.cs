using Npgsql;

namespace BidOrleans.Storage.Postgres;

/// <summary>
/// Creates a deployment's schema, or checks the one that is there. Silos that start together take turns.
/// </summary>
internal static class PostgresSchema
{
    /// <summary>
    /// Of the tables, functions and Orleans' queries. What the rows hold has <see cref="StoredFormat.Current"/>.
    /// </summary>
    public const int Version = 1;

    private const string TakeTurn = "SELECT pg_advisory_xact_lock(hashtextextended($1, 0))";
    private const string FindSchema = "SELECT FROM pg_namespace WHERE nspname = $1";
    private const string FindVersion = "SELECT FROM pg_tables WHERE schemaname = $1 AND tablename = 'version'";

    public static string[] Scripts => ["store.sql", "membership.sql", "reminders.sql"];

    public static Task OpenAsync(PostgresPool pool) =>
        pool.UseAsync(async connection =>
        {
            var transaction = await connection.BeginTransactionAsync().ConfigureAwait(false);
            await using var ending = transaction.ConfigureAwait(false);
            await connection.ExecuteAsync(TakeTurn, pool.Schema).ConfigureAwait(false);
            if (await HasAsync(connection, FindVersion, pool.Schema).ConfigureAwait(false))
                await CheckAsync(connection, pool.Schema).ConfigureAwait(false);
            else
                await CreateAsync(connection, pool.Schema).ConfigureAwait(false);
            await transaction.CommitAsync().ConfigureAwait(false);
            return true;
        });

    private static async Task CheckAsync(NpgsqlConnection connection, string schema)
    {
        var rows = await connection
            .QueryAsync($"SELECT schema, format FROM {schema}.version", row => (row.GetInt32(0), row.GetInt32(1)))
            .ConfigureAwait(false);
        if (rows is not [var (version, format)])
            throw new StoreException($"The table {schema}.version has {rows.Count} rows, not one. It was not changed.");
        if (version > Version)
        {
            throw new StoreException(
                $"The schema {schema} has version {version}, from a newer release of BidOrleans; this one knows version {Version}. It was not changed."
            );
        }

        StoreException.CheckFormat($"The schema {schema}", format);
        if (format < StoredFormat.Current)
            await connection.ExecuteAsync("UPDATE version SET format = $1", StoredFormat.Current).ConfigureAwait(false);
    }

    /// <summary>
    /// An empty schema may have been made for a role that cannot make one, and IF NOT EXISTS would refuse that role.
    /// </summary>
    private static async Task CreateAsync(NpgsqlConnection connection, string schema)
    {
        if (!await HasAsync(connection, FindSchema, schema).ConfigureAwait(false))
            await connection.ExecuteAsync($"CREATE SCHEMA {schema}").ConfigureAwait(false);
        foreach (var script in Scripts)
        {
            using var text = new StreamReader(typeof(PostgresSchema).Assembly.GetManifestResourceStream(script)!);
            await connection.ExecuteAsync(await text.ReadToEndAsync().ConfigureAwait(false)).ConfigureAwait(false);
        }

        await connection
            .ExecuteAsync("INSERT INTO version VALUES ($1, $2)", Version, StoredFormat.Current)
            .ConfigureAwait(false);
    }

    private static async Task<bool> HasAsync(NpgsqlConnection connection, string sql, string schema) =>
        await connection.QueryAsync(sql, _ => true, schema).ConfigureAwait(false) is [_, ..];
}

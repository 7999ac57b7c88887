using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace BidOrleans;

/// <summary>A PostgreSQL database, and one deployment's schema in it.</summary>
internal sealed class PostgresDatabase(string setting, string deployment)
{
    /// <summary>The name by which Orleans' ADO.NET providers know Npgsql.</summary>
    public const string Invariant = "Npgsql";

    /// <summary>The key of the pool for the list of silos, which must never wait behind a busy store.</summary>
    public const string MembershipPool = "bidorleans-membership";

    private const int MembershipConnections = 2;

    /// <summary>The setting may override these. Waits are short: a caller would rather be told to try again.</summary>
    private const string Defaults =
        "Maximum Pool Size=8;Timeout=5;Command Timeout=10;Max Auto Prepare=32;"
        + "Application Name=bidorleans;GSS Encryption Mode=Disable";

    /// <summary>
    /// Every commit waits for the disk and for any synchronous standby, whatever the server's default is. The functions
    /// of the schema need a new snapshot for each statement. Keepalives free the connections of a machine that has
    /// vanished.
    /// </summary>
    private const string SessionSettings = """
        SELECT set_config('synchronous_commit',
            CASE current_setting('synchronous_commit') WHEN 'remote_apply' THEN 'remote_apply' ELSE 'on' END, false);
        SET default_transaction_isolation = 'read committed';
        SET idle_in_transaction_session_timeout = '30s';
        SET tcp_keepalives_idle = 15;
        SET tcp_keepalives_interval = 5;
        SET tcp_keepalives_count = 3;
        """;

    private readonly NpgsqlConnectionStringBuilder connection = Parse(setting);

    /// <summary>A deployment's name is only letters and digits, so this is safe in SQL as it stands.</summary>
    public string Schema => $"bidorleans_{deployment}";

    public bool IsOnThisMachine => connection.Host!.Split(',', StringSplitOptions.TrimEntries).All(IsLocal);

    public IServiceCollection AddMembershipPool(IServiceCollection services) =>
        services.AddKeyedSingleton(MembershipPool, (_, _) => NewPool(MembershipConnections));

    /// <summary>A connection pool. By default its size comes from the connection string.</summary>
    public NpgsqlDataSource NewPool(int? connections = null)
    {
        var builder = new NpgsqlDataSourceBuilder(connection.ConnectionString) { Name = Schema };
        if (connections is { } most)
        {
            builder.ConnectionStringBuilder.MinPoolSize = 0;
            builder.ConnectionStringBuilder.MaxPoolSize = most;
        }

        KeepSpareThreads(builder.ConnectionStringBuilder.MaxPoolSize + MembershipConnections);
        var setUp = $"{SessionSettings} SET search_path = {Schema}";
        builder.ConfigureTypeLoading(types => types.EnableTypeLoading(false));
        builder.UsePhysicalConnectionInitializer(
            _ => throw new NotSupportedException("Connections are opened asynchronously."),
            async opened =>
            {
                using var command = new NpgsqlCommand(setUp, opened);
                await command.ExecuteNonQueryAsync().ConfigureAwait(false);
            }
        );
        return builder.Build();
    }

    /// <summary>
    /// Npgsql cancels a command that has timed out on a thread of the pool, which it blocks until the server answers.
    /// When the server has frozen, every connection does so at once, and bids would have no thread left.
    /// </summary>
    private static void KeepSpareThreads(int connections)
    {
        ThreadPool.GetMinThreads(out var workers, out var completions);
        ThreadPool.SetMinThreads(Math.Max(workers, Environment.ProcessorCount + connections), completions);
    }

    private static NpgsqlConnectionStringBuilder Parse(string setting)
    {
        try
        {
            var connection = new NpgsqlConnectionStringBuilder($"{Defaults};{setting}")
            {
                Pooling = true,
                Multiplexing = false,
                Enlist = false,
                NoResetOnClose = true,

                // A commit that is cancelled while it waits for a standby reports success, so no answer is taken after
                // a time-out.
                CancellationTimeout = -1,
            };
            if (connection.Host?.Contains(',', StringComparison.Ordinal) == true)
                connection.TargetSessionAttributes = "primary";
            var hasRoom = connection.MaxPoolSize >= Math.Max(1, connection.MinPoolSize);
            if (hasRoom && !string.IsNullOrWhiteSpace(connection.Host))
                return connection;
        }
        catch (Exception failure) when (failure is ArgumentException or FormatException or OverflowException)
        {
            // Its message could quote the password.
        }

        throw new SettingsException(
            "Postgres must be an Npgsql connection string, such as Host=HOST;Database=NAME;Username=USER;Password=PASSWORD, and not a URL. Each keyword must be one of Npgsql's, with a value in its range."
        );
    }

    /// <summary>A host may carry a port, or be the folder of a Unix socket.</summary>
    private static bool IsLocal(string host) =>
        host is ['/' or '@', ..]
        || host.Split(':')[0].Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPEndPoint.TryParse(host, out var endpoint) && IPAddress.IsLoopback(endpoint.Address));
}

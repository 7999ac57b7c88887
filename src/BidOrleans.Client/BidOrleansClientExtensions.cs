using System.Net;
using System.Security.Authentication;
using BidOrleans.Messages;
using BidOrleans.Ports;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Npgsql;
using Orleans.Configuration;

namespace BidOrleans;

/// <summary>Connects a .NET host to a BidOrleans cluster.</summary>
public static partial class BidOrleansClientExtensions
{
    /// <summary>
    /// Adds a <see cref="BidOrleansClient"/> and the Orleans client under it, from the <c>BidOrleans</c> section of the
    /// configuration. With no settings it connects to a silo on this machine. The host's start waits for the cluster,
    /// and it reconnects by itself. The start fails, and says what to set, if a silo refuses the client.
    /// </summary>
    public static IServiceCollection AddBidOrleansClient(
        this IServiceCollection services,
        IConfiguration configuration
    ) => services.AddBidOrleansClient(configuration, isGateway: false);

    internal static IServiceCollection AddBidOrleansClient(
        this IServiceCollection services,
        IConfiguration configuration,
        bool isGateway
    )
    {
        ArgumentNullException.ThrowIfNull(configuration);
        var settings = ClusterSettings.From(configuration);
        var keys = new PortKeys(configuration, settings);
        return services
            .AddPortCaller(
                settings,
                keys,
                isGateway && !keys.AreSet ? CallerKind.GatewayWithNoKeys : CallerKind.Ordinary
            )
            .AddTypedClient(settings, provider => new OrleansCluster(provider.GetRequiredService<IGrainFactory>()))
            .AddSingleton<IClientConnectionRetryFilter, KeepTrying>()
            .AddOrleansClient(client =>
            {
                FindSilos(client, settings);
                client.Configure<ClusterOptions>(options =>
                    options.ClusterId = options.ServiceId = settings.Deployment
                );
                client.Configure<GatewayOptions>(options => options.GatewayListRefreshPeriod = TimeSpan.FromSeconds(2));
                client.Configure<ClientConnectionOptions>(options =>
                    options.ConfigureConnection(PortCalling.UseCaller)
                );
            });
    }

    internal static IServiceCollection AddTypedClient(
        this IServiceCollection services,
        ClusterSettings settings,
        Func<IServiceProvider, ICluster> cluster
    )
    {
        services.TryAddSingleton(provider => new BidOrleansClient(cluster(provider), TimeProvider.System, Random.Shared)
        {
            BidDeadline = TimeSpan.FromMilliseconds(settings.BidDeadlineMs),
            CombinesCalls = settings.CombineCalls,
            ReportDeadline = TimeSpan.FromMilliseconds(settings.ReportDeadlineMs),
        });
        return services;
    }

    private static void FindSilos(IClientBuilder client, ClusterSettings settings)
    {
        if (settings.Database is { } database)
        {
            database.AddMembershipPool(client.Services);
            client.UseAdoNetClustering(options =>
                options.Configure<IServiceProvider>(
                    (ado, provider) =>
                    {
                        ado.Invariant = PostgresDatabase.Invariant;
                        ado.DataSource = provider.GetRequiredKeyedService<NpgsqlDataSource>(
                            PostgresDatabase.MembershipPool
                        );
                    }
                )
            );
        }
        else if (settings.Azure is { } azure)
        {
            var tables = azure.Tables();
            client.UseAzureStorageClustering(options =>
            {
                options.TableServiceClient = tables;
                options.TableName = azure.MembershipTable;
            });
        }
        else
        {
            client.UseStaticClustering(new IPEndPoint(settings.ResolveSiloAddress(), settings.GatewayPort));
        }
    }

    private sealed partial class KeepTrying(PortCaller caller, ILogger<BidOrleansClient> logger)
        : IClientConnectionRetryFilter
    {
        public async Task<bool> ShouldRetryConnectionAttempt(Exception exception, CancellationToken cancellationToken)
        {
            if (caller.Refusal is { } refusal)
                throw refusal;
            Waiting(
                logger,
                exception.GetBaseException() is AuthenticationException stranger ? stranger.Message : exception.Message
            );
            await Task.Delay(TimeSpan.FromSeconds(1), cancellationToken)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return !cancellationToken.IsCancellationRequested;
        }

        [LoggerMessage(10, LogLevel.Warning, "Waiting for the cluster: {Cause}")]
        private static partial void Waiting(ILogger logger, string cause);
    }
}

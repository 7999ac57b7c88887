using System.Net;
using BidOrleans.Grains;
using BidOrleans.Ports;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace BidOrleans;

/// <summary>Makes an Orleans silo a BidOrleans silo.</summary>
public static class BidOrleansSiloExtensions
{
    /// <summary>
    /// Adds the grains, the store, clustering and a <see cref="BidOrleansClient"/>, from the <c>BidOrleans</c> section
    /// of the configuration. With no settings it is a lone silo on loopback, with the embedded store in
    /// <c>bidorleans-data</c>.
    /// </summary>
    public static ISiloBuilder AddBidOrleans(this ISiloBuilder silo, IConfiguration configuration)
    {
        ArgumentNullException.ThrowIfNull(silo);
        ArgumentNullException.ThrowIfNull(configuration);
        var settings = ClusterSettings.From(configuration);
        var address = settings.ResolveSiloAddress();
        if (settings.Database is { } database)
            silo.UsePostgresMembership(database, address).NoticeDeadSilosSoon();
        else if (settings.Azure is { } azure)
            silo.UseAzureMembership(azure, address).NoticeDeadSilosSoon();
        else
            silo.UseDevelopmentClustering(new IPEndPoint(address, settings.SiloPort));

        silo.ConfigureEndpoints(address, settings.SiloPort, settings.GatewayPort);
        silo.Configure<ClusterOptions>(options => options.ClusterId = options.ServiceId = settings.Deployment);
        silo.GuardPorts(settings, new(configuration, settings));
        silo.AddGrainsAndStore(configuration)
            .Services.AddSingleton<IHostedService>(
                new PortCheck("--silo-port", new IPEndPoint(address, settings.SiloPort))
            )
            .AddSingleton<IHostedService>(
                new PortCheck("--gateway-port", new IPEndPoint(address, settings.GatewayPort))
            );
        return silo;
    }

    /// <summary>All but the network, which a test cluster brings.</summary>
    internal static ISiloBuilder AddGrainsAndStore(this ISiloBuilder silo, IConfiguration configuration)
    {
        var settings = ClusterSettings.From(configuration);
        silo.Services.AddTypedClient(settings, provider => ActivatorUtilities.CreateInstance<HomeCluster>(provider))
            .AddBidOrleansGrains(Settings.Read<SiloSettings>(configuration.GetSection(ClusterSettings.Section)));
        return settings switch
        {
            { Database: { } database } => silo.UsePostgresStore(database),
            { Azure: { } azure } => silo.UseAzureStore(azure),
            _ => silo.UseEmbeddedStore(settings.Data),
        };
    }

    /// <summary>Orleans' defaults are slow to notice a frozen silo, and to restart after all have died.</summary>
    private static void NoticeDeadSilosSoon(this ISiloBuilder silo) =>
        silo.ConfigureServices(OutageAwareMembershipTable.Wrap)
            .Configure<ClusterMembershipOptions>(options =>
            {
                options.ProbeTimeout = TimeSpan.FromSeconds(2);
                options.MinProbeTimeout = TimeSpan.FromSeconds(2);
                options.MaxProbeTimeout = TimeSpan.FromSeconds(6);
                options.TableRefreshTimeout = TimeSpan.FromSeconds(5);
                options.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(5);
            })
            .Configure<SiloMessagingOptions>(options =>
                options.ClientGatewayShutdownNotificationTimeout = TimeSpan.FromSeconds(1)
            );
}

using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;

namespace BidOrleans.Ports;

internal static class PortHosting
{
    /// <summary>
    /// Puts the <see cref="Handshake"/> before every connection to this silo, and from it to another.
    /// </summary>
    public static void GuardPorts(this ISiloBuilder silo, ClusterSettings settings, PortKeys keys) =>
        silo
            .Services.AddPortCaller(settings, keys, CallerKind.Ordinary)
            .AddSingleton(provider => ActivatorUtilities.CreateInstance<PortGuard>(provider, settings, keys))
            .AddSingleton<ILifecycleParticipant<ISiloLifecycle>>(provider => provider.GetRequiredService<PortGuard>())
            .Configure<SiloConnectionOptions>(options =>
            {
                options.ConfigureSiloOutboundConnection(PortCalling.UseCaller);
                options.ConfigureSiloInboundConnection(UseGuard);
                options.ConfigureGatewayInboundConnection(UseGuard);
            });

    private static void UseGuard(IConnectionBuilder builder)
    {
        var guard = builder.ApplicationServices.GetRequiredService<PortGuard>();
        builder.Use(next => connection => guard.AcceptAsync(connection, next));
    }
}

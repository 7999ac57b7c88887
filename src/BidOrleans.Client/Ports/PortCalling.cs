using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;

namespace BidOrleans.Ports;

/// <summary>Adds a <see cref="PortCaller"/> to a client or a silo.</summary>
internal static class PortCalling
{
    public static IServiceCollection AddPortCaller(
        this IServiceCollection services,
        ClusterSettings settings,
        PortKeys keys,
        CallerKind kind
    ) =>
        services
            .AddSingleton(provider => ClusterSecret.Of(settings, provider))
            .AddSingleton(provider => ActivatorUtilities.CreateInstance<PortCaller>(provider, settings, keys, kind));

    public static void UseCaller(IConnectionBuilder builder)
    {
        var caller = builder.ApplicationServices.GetRequiredService<PortCaller>();
        builder.Use(next => connection => caller.ConnectAsync(connection, next));
    }
}

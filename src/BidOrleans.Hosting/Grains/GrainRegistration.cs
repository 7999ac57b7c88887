using BidOrleans.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;

namespace BidOrleans.Grains;

internal static class GrainRegistration
{
    /// <summary>Adds the engine and its surroundings, but for a store.</summary>
    public static IServiceCollection AddBidOrleansGrains(this IServiceCollection services, SiloSettings settings)
    {
        services.TryAddSingleton(TimeProvider.System);
        return services
            .AddMetrics()
            .AddSingleton(settings)
            .AddSingleton<SiloMetrics>()
            .AddKeyedSingleton<TimeProvider, ElapsedClock>(TimeProviderNames.ActivationManagement)
            .AddSingleton<IStateStore, GrainStateStore>()
            .AddSingleton<IWorkers, SiloWorkers>()
            .AddGrainService<SiloService>()
            .AddSingleton<SiloServiceClient>()
            .AddSingleton<IPeers, OrleansPeers>()
            .AddSingleton(provider =>
                ActivatorUtilities.CreateInstance<Surroundings>(
                    provider,
                    Random.Shared,
                    provider.GetRequiredService<ILogger<SiloEngine>>()
                )
            )
            .AddSingleton<SiloEngine>()
            .AddSingleton<EngineLifecycle>()
            .AddHostedService(provider => provider.GetRequiredService<EngineLifecycle>())
            .AddSingleton<ILifecycleParticipant<ISiloLifecycle>>(provider =>
                provider.GetRequiredService<EngineLifecycle>()
            );
    }
}

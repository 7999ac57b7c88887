using BidOrleans.Grains.Bids;
using BidOrleans.Grains.Budgets;
using BidOrleans.Grains.Tickets;
using BidOrleans.Grains.Training;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace BidOrleans.Grains;

internal static class GrainRegistration
{
    /// <summary>Adds what the grains need, but for a store.</summary>
    public static IServiceCollection AddBidOrleansGrains(this IServiceCollection services, SiloSettings settings)
    {
        services.TryAddSingleton(TimeProvider.System);
        return services
            .AddMetrics()
            .AddSingleton(settings)
            .AddSingleton<SiloMetrics>()
            .AddSingleton<SteadyClock>()
            .AddKeyedSingleton<TimeProvider, ElapsedClock>(TimeProviderNames.ActivationManagement)
            .AddSingleton<WinAllowance>()
            .AddSingleton<LedgerServices>()
            .AddSingleton<ModelSource>()
            .AddSingleton<StoreOpener>()
            .AddHostedService(provider => provider.GetRequiredService<StoreOpener>())
            .AddSingleton<FitThreads>()
            .AddSingleton<FitRunner>()
            .AddSingleton<ViewSource>()
            .AddLoop<SnapshotCache>()
            .AddLoop<Allowances>()
            .AddGrainService<RollCallService>()
            .AddSingleton<RollCallClient>()
            .AddLoop<RollCall>()
            .AddSingleton<BidPlanner>()
            .AddSingleton<BidParker>()
            .AddSingleton<TokenResolver>()
            .AddLoop<TrafficRecorder>()
            .AddLoop<SilenceRecorder>();
    }

    private static IServiceCollection AddLoop<T>(this IServiceCollection services)
        where T : SiloLoop =>
        services
            .AddSingleton<T>()
            .AddSingleton<ILifecycleParticipant<ISiloLifecycle>>(provider => provider.GetRequiredService<T>());
}

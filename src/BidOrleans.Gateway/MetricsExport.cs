using System.Diagnostics.Metrics;
using OpenTelemetry.Metrics;

namespace BidOrleans.Gateway;

/// <summary>Chooses what <c>/metrics</c> shows.</summary>
internal static class MetricsExport
{
    public static void AddMetricsExport(this IServiceCollection services) =>
        services
            .ConfigureOpenTelemetryMeterProvider(
                (provider, metrics) => metrics.AddView(OnlyOf(provider.GetRequiredService<IMeterFactory>()))
            )
            .AddOpenTelemetry()
            .WithMetrics(metrics =>
                metrics
                    .AddMeter("BidOrleans.*", "System.Runtime")
                    .AddPrometheusExporter(scrape => scrape.ScrapeResponseCacheDurationMilliseconds = 0)
            );

    /// <summary>An exporter hears every meter in the process, so another host's gauges would overwrite this one's. The runtime's have no host.</summary>
    private static Func<Instrument, MetricStreamConfiguration?> OnlyOf(IMeterFactory host) =>
        instrument =>
            instrument.Meter.Scope is null || instrument.Meter.Scope == host ? null : MetricStreamConfiguration.Drop;
}

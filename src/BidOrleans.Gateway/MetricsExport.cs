using System.Diagnostics.Metrics;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;

namespace BidOrleans.Gateway;

/// <summary>Chooses what <c>/metrics</c> shows, and sends the same over OTLP if the standard variables name an endpoint.</summary>
internal static class MetricsExport
{
    public static void AddMetricsExport(this IServiceCollection services, IConfiguration configuration) =>
        services
            .ConfigureOpenTelemetryMeterProvider(
                (provider, metrics) => metrics.AddView(OnlyOf(provider.GetRequiredService<IMeterFactory>()))
            )
            .AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService(configuration["OTEL_SERVICE_NAME"] ?? "bidorleans"))
            .WithMetrics(metrics =>
            {
                metrics.AddMeter("BidOrleans.*", "System.Runtime");
                metrics.AddPrometheusExporter(scrape => scrape.ScrapeResponseCacheDurationMilliseconds = 0);
                if (!string.IsNullOrEmpty(configuration["OTEL_EXPORTER_OTLP_ENDPOINT"]))
                    metrics.AddOtlpExporter();
            });

    /// <summary>An exporter hears every meter in the process, so another host's gauges would overwrite this one's. The runtime's have no host.</summary>
    private static Func<Instrument, MetricStreamConfiguration?> OnlyOf(IMeterFactory host) =>
        instrument =>
            instrument.Meter.Scope is null || instrument.Meter.Scope == host ? null : MetricStreamConfiguration.Drop;
}

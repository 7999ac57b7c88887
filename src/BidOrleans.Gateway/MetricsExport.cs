using System.Diagnostics.Metrics;
using OpenTelemetry.Exporter;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;

namespace BidOrleans.Gateway;

/// <summary>
/// Chooses what <c>/metrics</c> shows, and sends the same over OTLP if the standard variables name an endpoint.
/// </summary>
internal static class MetricsExport
{
    private const string ForAllSignals = "OTEL_EXPORTER_OTLP_";
    private const string ForMetrics = "OTEL_EXPORTER_OTLP_METRICS_";

    /// <summary>The environment's resource detector comes last, so that its service name overrides ours.</summary>
    public static void AddMetricsExport(this IServiceCollection services, ConfigurationManager configuration)
    {
        PreferVariablesForMetrics(configuration);
        var endpoint = OwnEndpoint(configuration);
        var hasEndpoint = !string.IsNullOrEmpty(configuration[$"{ForAllSignals}ENDPOINT"]);
        var isTurnedOff = "none".Equals(configuration["OTEL_METRICS_EXPORTER"], StringComparison.OrdinalIgnoreCase);
        services
            .ConfigureOpenTelemetryMeterProvider(
                (provider, metrics) => metrics.AddView(OnlyOf(provider.GetRequiredService<IMeterFactory>()))
            )
            .AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService("bidorleans").AddEnvironmentVariableDetector())
            .WithMetrics(metrics =>
            {
                metrics.AddMeter("BidOrleans.*", "System.Runtime");
                metrics.AddPrometheusExporter(scrape => scrape.ScrapeResponseCacheDurationMilliseconds = 0);
                if (hasEndpoint && !isTurnedOff)
                    metrics.AddOtlpExporter(otlp => UseAsItStands(endpoint, otlp));
            });
    }

    /// <summary>
    /// The exporter reads only the general OTEL_EXPORTER_OTLP variables, but the standard gives priority to those for
    /// metrics.
    /// </summary>
    private static void PreferVariablesForMetrics(ConfigurationManager configuration)
    {
        var overrides = configuration
            .GetChildren()
            .Where(variable => variable.Key.StartsWith(ForMetrics, StringComparison.OrdinalIgnoreCase))
            .Where(variable => !string.IsNullOrEmpty(variable.Value))
            .Select(variable => KeyValuePair.Create(ForAllSignals + variable.Key[ForMetrics.Length..], variable.Value));
        configuration.AddInMemoryCollection([.. overrides]);
    }

    private static Uri? OwnEndpoint(ConfigurationManager configuration) =>
        configuration[$"{ForMetrics}ENDPOINT"] switch
        {
            null or "" => null,
            var text when Uri.TryCreate(text, UriKind.Absolute, out var url) && url.Scheme is "http" or "https" => url,
            _ => throw new SettingsException($"{ForMetrics}ENDPOINT must be an http or https URL."),
        };

    /// <summary>The exporter adds /v1/metrics to an endpoint, unless it is set in code.</summary>
    private static void UseAsItStands(Uri? endpoint, OtlpExporterOptions otlp)
    {
        if (endpoint is not null)
            otlp.Endpoint = endpoint;
    }

    /// <summary>
    /// Keeps only this host's meters and the runtime's. An exporter listens to every meter in the process, so another
    /// host's gauges would overwrite ours.
    /// </summary>
    private static Func<Instrument, MetricStreamConfiguration?> OnlyOf(IMeterFactory host) =>
        instrument =>
            instrument.Meter.Scope is null || instrument.Meter.Scope == host ? null : MetricStreamConfiguration.Drop;
}

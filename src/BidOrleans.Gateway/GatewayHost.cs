using System.Net.Sockets;
using System.Text.Json.Serialization;
using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.Dashboard;
using BidOrleans.Gateway.Http;
using BidOrleans.Gateway.Routes;
using BidOrleans.Gateway.Rpc;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.Configuration.Memory;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace BidOrleans.Gateway;

/// <summary>Builds the HTTP gateway, around a silo or around a client of one.</summary>
public static class GatewayHost
{
    /// <summary>Where the gateway listens unless <c>--urls</c> is given.</summary>
    public const string DefaultUrl = "http://127.0.0.1:5080";

    /// <summary><paramref name="settings"/> are command-line settings, as in <c>--BidOrleans:Data=DIR</c>.</summary>
    public static WebApplicationBuilder CreateBuilder(params string[] settings)
    {
        var builder = WebApplication.CreateSlimBuilder(["--hostBuilder:reloadConfigOnChange=false", .. settings]);
        builder.Configuration.Sources.Insert(
            0,
            new MemoryConfigurationSource
            {
                InitialData = new Dictionary<string, string?>
                {
                    ["urls"] = DefaultUrl,
                    ["Logging:LogLevel:Default"] = "Warning",
                    ["Logging:LogLevel:BidOrleans"] = "Information",
                    ["Logging:LogLevel:Microsoft.Hosting.Lifetime"] = "Information",

                    // A failure to start is reported in one line by RunAsync, and workstation GC is a measured choice.
                    ["Logging:LogLevel:Microsoft.Extensions.Hosting"] = "None",
                    ["Logging:LogLevel:Orleans.Runtime.Silo"] = "Error",

                    // At every start, the watchdog mistakes the machine's uptime for a stall.
                    ["Logging:LogLevel:Orleans.Runtime.Watchdog"] = "Error",
                    // During an outage these write a line for every call.
                    ["Logging:LogLevel:Orleans.Messaging"] = "Critical",
                    ["Logging:LogLevel:Orleans.Runtime.CallbackData"] = "Error",
                    ["Logging:LogLevel:Polly"] = "None",
                    // gRPC logs each caller that leaves a stream. The service logs its own failures.
                    ["Logging:LogLevel:Grpc"] = "None",

                    ["Logging:Console:FormatterName"] = Console.IsOutputRedirected ? "json" : "simple",
                    ["Logging:Console:FormatterOptions:SingleLine"] = "true",
                    ["Logging:Console:FormatterOptions:UseUtcTimestamp"] = "true",
                    ["Logging:Console:FormatterOptions:TimestampFormat"] =
                        "yyyy-MM-ddTHH:mm:ss.fffZ" + (Console.IsOutputRedirected ? "" : " "),
                },
            }
        );

        // The slim builder fixes the formatter in code, over whatever is configured.
        builder.Logging.AddConsole(console =>
            console.FormatterName = builder.Configuration["Logging:Console:FormatterName"]
        );
        builder.WebHost.UseKestrelHttpsConfiguration();
        return builder;
    }

    /// <summary>Makes the gateway an Orleans client that connects in the background.</summary>
    public static WebApplicationBuilder AsClient(this WebApplicationBuilder builder)
    {
        var before = builder.Services.Count;
        builder.Services.AddBidOrleansClient(builder.Configuration, isGateway: true);
        foreach (
            var hosted in builder
                .Services.Skip(before)
                .Where(service => service.ServiceType == typeof(IHostedService))
                .ToList()
        )
        {
            builder.Services.Remove(hosted);
            builder.Services.AddKeyedSingleton(Readiness.Connection, (provider, _) =>
                (IHostedService)(
                    hosted.ImplementationFactory?.Invoke(provider)
                    ?? ActivatorUtilities.CreateInstance(provider, hosted.ImplementationType!)
                )
            );
        }

        return builder;
    }

    /// <summary>Checks the settings, and adds the routes.</summary>
    public static WebApplication BuildGateway(this WebApplicationBuilder builder)
    {
        RefuseMisspeltSections(builder.Configuration);
        AcceptTopLevelGroups(builder.Configuration);
        Settings.RefuseUnknown(
            builder.Configuration.GetSection(ClusterSettings.Section),
            typeof(ClusterSettings),
            typeof(GatewaySettings),
            typeof(SiloSettings)
        );
        var settings = Settings.Read<GatewaySettings>(builder.Configuration.GetSection(ClusterSettings.Section));
        var rpc = new RpcHosting(settings.GrpcUrls);
        AddServices(builder, settings, rpc);
        rpc.AddTo(builder);

        var app = builder.Build();
        MapRoutes(app);
        rpc.Map(app);
        return app;
    }

    private static void AddServices(WebApplicationBuilder builder, GatewaySettings settings, RpcHosting rpc)
    {
        // A notice's URL holds its ticket, which is long for an auction with many features.
        const int LongestRequestLine = 28 << 10;
        var access = new AccessControl(settings);
        var addresses = ListenUrls.Parse("--urls", builder.Configuration["urls"]);
        builder.Services.TryAddSingleton(TimeProvider.System);
        builder
            .Services.AddSingleton(settings)
            .AddSingleton(access)
            .AddSingleton<GatewayMetrics>()
            .AddSingleton<Refusals>()
            .AddSingleton<BidHandler>()
            .AddSingleton<BidRoutes>()
            .AddSingleton<OpenRtbRoutes>()
            .AddSingleton<NoticeRoutes>()
            .AddSingleton<OpenRtb.Shader>()
            .AddSingleton<OpenRtb.OutcomeSender>()
            .AddSingleton<Readiness>()
            .AddSingleton<IHostedService>(new PortCheck("--urls", ListenUrls.Loopback(addresses)))
            .AddHostedService(provider => provider.GetRequiredService<Readiness>())
            .ConfigureHttpJsonOptions(json => json.SerializerOptions.NumberHandling = JsonNumberHandling.Strict)
            .AddRequestDecompression(RequestBody.AcceptGzipOnly)
            .AddOpenApi(ApiDescription.Configure)
            .Configure<KestrelServerOptions>(kestrel =>
            {
                kestrel.AddServerHeader = false;
                kestrel.Limits.MaxRequestBodySize = Wire.MaxBodyBytes;
                kestrel.Limits.MaxRequestLineSize = LongestRequestLine;
                kestrel.ConfigureEndpointDefaults(listener =>
                {
                    access.CheckListening(listener.EndPoint);
                    rpc.Configure(listener);
                });
            })
            .AddMetricsExport(builder.Configuration);
    }

    private static void MapRoutes(WebApplication app)
    {
        app.UseMiddleware<AdmissionMiddleware>();
        app.UseRequestDecompression();
        var v1 = app.MapGroup("/v1").WithMetadata(QueryRules.Strict).Refuses(400, 401, 403, 404, 429, 500, 503);
        var campaigns = v1.MapGroup("campaigns");
        CampaignRoutes.Map(campaigns);
        app.Services.GetRequiredService<BidRoutes>().Map(v1, campaigns);
        ArchiveRoutes.Map(campaigns);
        CorrectionRoutes.Map(campaigns);
        RecordRoutes.Map(campaigns);
        app.Services.GetRequiredService<OpenRtbRoutes>().Map(v1);
        NoticeRoutes.Map(v1);
        OperationRoutes.Map(app, v1);
        DashboardRoutes.Map(app);
    }

    /// <summary>
    /// Runs until told to stop, and returns the exit status: 2 for a bad setting, and 1 for any other failure.
    /// </summary>
    public static async Task<int> RunAsync(Func<WebApplication> build)
    {
        try
        {
            await build().RunAsync();
            return 0;
        }
        catch (Exception failure)
        {
            var cause = failure is AggregateException { InnerException: { } first } ? first : failure;
            var advice = cause.GetBaseException()
                is SocketException { SocketErrorCode: SocketError.AddressAlreadyInUse }
                    or AddressInUseException
                ? " Choose other ports with --urls, --silo-port and --gateway-port."
                : "";
            await Console.Error.WriteLineAsync($"error: {cause.Message.ReplaceLineEndings(" ")}{advice}");
            return cause is SettingsException or FormatException ? 2 : 1;
        }
    }

    /// <summary>API keys under a misspelt section would be ignored, which would leave the gateway open.</summary>
    private static void RefuseMisspeltSections(ConfigurationManager configuration)
    {
        var groups = configuration.GetChildren().Where(group => group.GetChildren().Any()).ToList();
        if (groups.Find(group => Spelling.IsSlipOf(group.Key, ClusterSettings.Section)) is { } misspelt)
        {
            throw new SettingsException(
                $"There is no section {misspelt.Key}. The nearest is {ClusterSettings.Section}."
            );
        }

        var misspeltKeys = configuration
            .GetChildren()
            .FirstOrDefault(setting =>
                setting.Key.StartsWith($"{ClusterSettings.Section}_Keys", StringComparison.OrdinalIgnoreCase)
            )
            ?? groups.Find(group => Spelling.IsSlipOf(group.Key, nameof(GatewaySettings.Keys)));
        if (misspeltKeys is not null)
        {
            throw new SettingsException(
                $"There is no setting {misspeltKeys.Key}. A key is BidOrleans:Keys:NAME:Key, or BidOrleans__Keys__NAME__Key in the environment."
            );
        }
    }

    /// <summary>
    /// Accepts <c>OpenRtb</c> and <c>Keys</c> at the top level, since the <c>BidOrleans</c> prefix is easily forgotten.
    /// </summary>
    private static void AcceptTopLevelGroups(ConfigurationManager configuration)
    {
        var loose = ((string[])[nameof(GatewaySettings.OpenRtb), nameof(GatewaySettings.Keys)])
            .SelectMany(name => configuration.GetSection(name).GetChildren())
            .SelectMany(group => group.AsEnumerable())
            .Where(setting => setting.Value is not null);

        var adopted = loose.Select(setting =>
            KeyValuePair.Create($"{ClusterSettings.Section}:{setting.Key}", setting.Value)
        );
        configuration.AddInMemoryCollection([.. adopted.Where(setting => configuration[setting.Key] is null)]);
    }
}

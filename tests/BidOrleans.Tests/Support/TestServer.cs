using BidOrleans.Cli.Replays;
using BidOrleans.Gateway;
using BidOrleans.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Hosting;

namespace BidOrleans.Tests.Support;

/// <summary>
/// What bidorleans-silo runs, in this process, on free ports. As a class fixture it has default settings.
/// </summary>
public sealed class TestServer : IAsyncLifetime, IAsyncDisposable
{
    private readonly Scratch scratch = new();
    private string[] settings = [];
    private string? hidden;
    private WebApplication? app;

    internal MovableClock Clock { get; } = new();

    internal int GatewayPort { get; } = ThrowawaySilo.FreePort();

    internal string GrpcUrl { get; } = $"http://127.0.0.1:{ThrowawaySilo.FreePort()}";

    internal Api Api { get; private set; } = null!;

    internal IServiceProvider Services => app!.Services;

    internal BidOrleansClient Client => app!.Services.GetRequiredService<BidOrleansClient>();

    internal UnreliableStore Store => (UnreliableStore)app!.Services.GetRequiredService<IStore>();

    public async Task InitializeAsync()
    {
        string[] all =
        [
            $"Data={scratch.Folder}",
            $"SiloPort={ThrowawaySilo.FreePort()}",
            $"GatewayPort={GatewayPort}",
            $"GrpcUrls={GrpcUrl}",
            "DrainSeconds=0",
            "BidDeadlineMs=20000",
            "MinFitIntervalSeconds=0",
            "ClockJumpSeconds=0",
            "Postgres=",
            "AzureStorage=",
            .. settings,
        ];
        var builder = GatewayHost.CreateBuilder([
            "--urls=http://127.0.0.1:0",
            "--Logging:Console:LogLevel:Default=None",
            .. all.Select(setting => $"--BidOrleans:{setting}"),
        ]);
        builder.UseOrleans(silo =>
            UnreliableStore.Wrap(Clock.AddTo(silo.AddBidOrleans(builder.Configuration).Services), hidden)
        );
        app = builder.BuildGateway();
        await app.StartAsync();
        Api = new(app.Urls.Single(url => url != GrpcUrl));
    }

    public async Task DisposeAsync()
    {
        if (app is null)
            return;
        Api.Dispose();
        await app.StopAsync();
        await app.DisposeAsync();
        app = null;
        scratch.Dispose();
    }

    ValueTask IAsyncDisposable.DisposeAsync() => new(DisposeAsync());

    /// <summary>Settings are NAME=VALUE, within the BidOrleans section.</summary>
    internal static Task<TestServer> StartAsync(params string[] settings) =>
        StartAtAsync(DateTimeOffset.UtcNow, settings);

    /// <summary>Orleans cannot have its clock go back, so a time in the past is set before it starts.</summary>
    internal static async Task<TestServer> StartAtAsync(DateTimeOffset time, string[] settings, string? hidden = null)
    {
        var server = new TestServer
        {
            settings = settings,
            hidden = hidden,
            Clock = { Ahead = time - DateTimeOffset.UtcNow },
        };
        await server.InitializeAsync();
        return server;
    }
}

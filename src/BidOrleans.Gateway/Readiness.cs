using BidOrleans.Ports;

namespace BidOrleans.Gateway;

/// <summary>
/// Whether to send this process requests. A gateway alone connects in the background, so that it can say it is alive
/// while it waits for the cluster. When told to stop, it reports unready and goes on answering for a moment. A
/// gateway that the cluster refuses stops, with the cause as its error.
/// </summary>
internal sealed class Readiness(IServiceProvider services, GatewaySettings settings, IHostApplicationLifetime lifetime)
    : IHostedLifecycleService
{
    /// <summary>Marks the hosted services that wait for the cluster.</summary>
    public const string Connection = "cluster";

    public const string Waiting = "The gateway is still waiting for the cluster.";

    private Task connecting = Task.CompletedTask;
    private SettingsException? refusal;

    public bool IsConnected { get; private set; }

    private BidChannel Bids => services.GetRequiredService<BidOrleansClient>().Bids;

    private PortCaller Caller => services.GetRequiredService<PortCaller>();

    private IEnumerable<IHostedService> Connections => services.GetKeyedServices<IHostedService>(Connection);

    /// <summary>
    /// Null when ready. A store outage does not make the process unready, since warm campaigns still bid.
    /// </summary>
    public async Task<string?> WhyNotReadyAsync()
    {
        if (!IsConnected)
            return Waiting;
        if (lifetime.ApplicationStopping.IsCancellationRequested)
            return "The process is stopping.";
        if (await Bids.Health.AnswersAsync(TimeSpan.FromSeconds(1)))
            return null;
        Bids.Health.Suspect();
        return Caller.Refusal?.Message ?? "The cluster could not be reached.";
    }

    /// <summary>Null also while the cluster is down, if some campaign has a fallback that this gateway knows.</summary>
    public async Task<string?> WhyNotServingAsync()
    {
        var canFallBack =
            IsConnected && !lifetime.ApplicationStopping.IsCancellationRequested && Bids.Terms.HasFallback;
        return canFallBack ? null : await WhyNotReadyAsync();
    }

    public Task StartingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartAsync(CancellationToken cancellationToken) =>
        Connections.Any() ? Task.CompletedTask : ConnectAsync();

    public Task StartedAsync(CancellationToken cancellationToken)
    {
        if (IsConnected)
            return Task.CompletedTask;
        Caller.Refused += OnRefused;
        connecting = Task.Run(
            async () =>
            {
                await ConnectAsync();
                await KeepCallingAsync();
            },
            CancellationToken.None
        );
        return Task.CompletedTask;
    }

    public Task StoppingAsync(CancellationToken cancellationToken) =>
        Task.Delay(TimeSpan.FromSeconds(IsConnected && refusal is null ? settings.DrainSeconds : 0), cancellationToken);

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        await connecting.WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        foreach (var connection in IsConnected ? Connections : [])
            await connection.StopAsync(cancellationToken);
    }

    public Task StoppedAsync(CancellationToken cancellationToken) =>
        refusal is null ? Task.CompletedTask : Task.FromException(refusal);

    /// <summary>
    /// When a silo refuses the gateway, one with keys that was already serving keeps running, and bids fallbacks until
    /// it is admitted again. A gateway with no keys stops, so that it cannot carry on through another silo that has
    /// none.
    /// </summary>
    private void OnRefused(SettingsException cause)
    {
        if (IsConnected && settings.Keys.Count > 0)
            return;
        refusal = cause;
        lifetime.StopApplication();
    }

    /// <summary>
    /// Orleans connects to a silo only when it has a call for it. These calls go to each silo in turn, so that an idle
    /// gateway with no keys soon hears of a silo that has some.
    /// </summary>
    private async Task KeepCallingAsync()
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(2));
        while (settings.Keys.Count == 0 && await timer.WaitForNextTickAsync(lifetime.ApplicationStopping))
            await Bids.Health.AnswersAsync(TimeSpan.FromSeconds(1));
    }

    private async Task ConnectAsync()
    {
        foreach (var connection in Connections)
            await connection.StartAsync(lifetime.ApplicationStopping);

        // Warms up the JIT, which would otherwise make the first real bid miss its deadline.
        var client = services.GetRequiredService<BidOrleansClient>();
        var auction = client.MessageOf("bidorleans.rehearsal", new(0));
        Task rehearsal = client.Bids.BidAsync(auction, TimeSpan.FromSeconds(3), lifetime.ApplicationStopping).AsTask();
        await rehearsal.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        IsConnected = true;
    }
}

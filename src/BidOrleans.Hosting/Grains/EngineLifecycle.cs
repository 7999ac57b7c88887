using Microsoft.Extensions.Hosting;

namespace BidOrleans.Grains;

/// <summary>Opens the engine before Orleans touches the store, and runs it while the silo is active.</summary>
internal sealed class EngineLifecycle(SiloEngine engine)
    : IHostedLifecycleService,
        ILifecycleParticipant<ISiloLifecycle>
{
    /// <summary>It runs once in a process, while Orleans starts.</summary>
    private static readonly Lazy<Task> WarmUp = new(() => Task.Run(SiloEngine.WarmUp));

    public void Participate(ISiloLifecycle observer)
    {
        // The providers of state start at the stage before this one.
        observer.Subscribe("Migration", ServiceLifecycleStage.ApplicationServices + 1, engine.MigrateAsync);
        observer.Subscribe(
            nameof(SiloEngine),
            ServiceLifecycleStage.Active,
            _ =>
            {
                engine.Start();
                return Task.CompletedTask;
            },
            async cancellation => await engine.StopAsync().WaitAsync(cancellation).Settled()
        );
    }

    public Task StartingAsync(CancellationToken cancellationToken)
    {
        WarmUp.Value.Forget();
        return engine.OpenAsync(cancellationToken);
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}

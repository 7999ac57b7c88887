namespace BidOrleans.Grains;

/// <summary>Work that repeats while the silo is active, off every grain's scheduler.</summary>
internal abstract class SiloLoop(TimeSpan period, TimeProvider clock) : ILifecycleParticipant<ISiloLifecycle>
{
    public void Participate(ISiloLifecycle observer)
    {
        var timer = new PeriodicTimer(period, clock);
        var loop = Task.CompletedTask;
        observer.Subscribe(
            GetType().Name,
            ServiceLifecycleStage.Active,
            _ =>
            {
                loop = Task.Run(() => RunAsync(timer), CancellationToken.None);
                return Task.CompletedTask;
            },
            async cancellation =>
            {
                timer.Dispose();
                await loop;
                await Task.Run(() => FinishAsync(cancellation), CancellationToken.None);
            }
        );
    }

    protected abstract void Tick();

    /// <summary>Runs as the silo starts to stop, while grains can still be called.</summary>
    protected virtual Task FinishAsync(CancellationToken cancellation) => Task.CompletedTask;

    private async Task RunAsync(PeriodicTimer timer)
    {
        while (await timer.WaitForNextTickAsync())
            Tick();
    }
}

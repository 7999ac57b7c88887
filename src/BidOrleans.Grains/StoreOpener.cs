using Microsoft.Extensions.Hosting;

namespace BidOrleans.Grains;

/// <summary>Opens the store and loads the ticket keys before the silo starts, so that a store which is refused is not touched.</summary>
internal sealed class StoreOpener(IStore store, SiloSettings settings) : IHostedLifecycleService
{
    private Tickets.TicketKeys? keys;

    public Tickets.TicketKeys Keys => keys ?? throw new InvalidOperationException("The silo has not started.");

    public async Task StartingAsync(CancellationToken cancellationToken)
    {
        await store.OpenAsync(cancellationToken);
        keys ??= await Tickets.TicketKeys.LoadAsync(store, settings);
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}

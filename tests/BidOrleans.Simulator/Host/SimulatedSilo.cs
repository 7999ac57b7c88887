using BidOrleans.Engine.Campaigns;
using Microsoft.Extensions.Logging;

namespace BidOrleans.Simulator.Host;

/// <summary>One run of a silo's process: the real engine, in simulated surroundings.</summary>
internal sealed class SimulatedSilo : IWorkers, ILogger
{
    private readonly SimulatedCluster cluster;
    private readonly Random random;
    private readonly Dictionary<Address, Activation> activations = [];

    public SimulatedSilo(string name, SimulatedCluster cluster, Random random)
    {
        this.cluster = cluster;
        this.random = random;
        Node = new(name, cluster.Scheduler);
        Store = new(cluster.Store, cluster.Outside, Node, random);
        var peers = new Peers(Node, cluster);
        Engine = new(new(cluster.Settings, Node.Clock, random, Store, Store, peers, this, new(cluster.Meters), this));
    }

    public Node Node { get; }

    public StoreLink Store { get; }

    public SiloEngine Engine { get; }

    public bool IsMember => cluster.Members.Contains(this);

    public bool IsEvicted { get; set; }

    public bool HoldsACampaign => activations.Keys.Any(address => address.Callee == Callee.Campaign);

    public IEnumerable<(string Id, Campaign Campaign)> Campaigns =>
        activations.Where(pair => pair.Value.Campaign is not null).Select(pair => (pair.Key.Key, pair.Value.Campaign!));

    public bool Holds(Address address) => activations.ContainsKey(address);

    public async Task ServeAsync(Call call)
    {
        if (!activations.TryGetValue(call.To, out var activation))
        {
            if (call.To.Callee is >= Callee.Campaign and < Callee.Silo && cluster.Network.HostOf(call.To) != this)
                throw new DeliveryException("The callee has moved.");
            activations[call.To] = activation = new(call.To, this);
        }

        activation.CallsUnderWay++;
        try
        {
            await call.InvokeAsync(activation.PartFor(call.Method.DeclaringType!));
        }
        finally
        {
            activation.CallsUnderWay--;
        }
    }

    /// <summary>Sends every campaign, market and trainer that has no call under way out of memory.</summary>
    public Task DeactivateIdleAsync() =>
        Node.RunAsync(() =>
        {
            var idle = activations
                .Where(pair => pair.Key.Callee is >= Callee.Campaign and < Callee.Silo && pair.Value.CallsUnderWay == 0)
                .ToList();
            foreach (var (address, _) in idle)
            {
                activations.Remove(address);
                cluster.Network.Unregister(address, this);
            }

            return Task.WhenAll(idle.Select(pair => pair.Value.DeactivateAsync()));
        });

    public Task RunAsync(Func<Task> work) =>
        Node.RunAsync(async () =>
        {
            try
            {
                await work();
            }
            catch (Exception failure) when (failure is not BidOrleansException)
            {
                cluster.Complain($"Work on {Node.Name} threw {failure}");
                throw;
            }
        });

    /// <summary>A fit takes up to half a second, in which anything may happen.</summary>
    public async Task<FitReport> FitAsync(Func<Task<FitReport>> fit, CancellationToken cancellation)
    {
        var report = await fit();
        await Node.DelayAsync(TimeSpan.FromSeconds(random.NextDouble() / 2));
        cancellation.ThrowIfCancellationRequested();
        return report;
    }

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Error;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    ) => cluster.Complain($"{Node.Name} logged an error: {formatter(state, exception)} {exception}");
}

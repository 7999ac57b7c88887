using BidOrleans.Simulator.Host;

namespace BidOrleans.Tests.Support;

internal static class Simulated
{
    /// <summary>Runs a test of the engine on virtual time, in which waiting costs nothing and nothing races.</summary>
    public static void Run(Func<SimulatedCluster, Task> test, int silos = 1)
    {
        using var cluster = new SimulatedCluster(seed: 1, new(2031, 3, 3, 9, 0, 0, TimeSpan.Zero));
        cluster.Run(silos, () => test(cluster));
        Assert.Empty(cluster.Complaints);
    }
}

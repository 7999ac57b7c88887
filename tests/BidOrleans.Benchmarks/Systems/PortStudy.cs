using static BidOrleans.Benchmarks.Markdown;

namespace BidOrleans.Benchmarks.Systems;

/// <summary>
/// What TLS on Orleans' ports costs: a silo with a key against one with none. The two take turns, and both gateways
/// have the key, so that only the connection to the silo differs.
/// </summary>
internal static class PortStudy
{
    private const int Rounds = 4;
    private const string Key = "benchmark-0123456789abcdef";

    private static readonly string[] Keys = [$"BidOrleans__Keys__ops__Key={Key}", "BidOrleans__Keys__ops__Role=admin"];

    public static async Task RunAsync()
    {
        using Side open = await Side.StartAsync([]),
            closed = await Side.StartAsync(Keys);

        Table("Way in", "Callers", "Open, bids/s", "p99, ms", "Closed, bids/s", "p99, ms", "Closed / open");
        foreach (
            var (name, via, callers) in ((string, string, int)[])
                [
                    (".NET client", "orleans", 1),
                    (".NET client", "orleans", 64),
                    ("HTTP, through a gateway", "http", 16),
                    ("gRPC, through a gateway", "grpc", 64),
                ]
        )
        {
            List<(Turn Open, Turn Closed)> turns = [];
            for (var round = 0; round < Rounds; round++)
            {
                // Each goes first in half of the rounds.
                var (first, second) = round % 2 == 0 ? (open, closed) : (closed, open);
                var (early, late) = (await first.LoadAsync(via, callers), await second.LoadAsync(via, callers));
                turns.Add(first == open ? (early, late) : (late, early));
            }

            Row(
                name,
                $"{callers}",
                $"{turns.Average(turn => turn.Open.PerSecond):N0}",
                $"{turns.Average(turn => turn.Open.P99):0.00}",
                $"{turns.Average(turn => turn.Closed.PerSecond):N0}",
                $"{turns.Average(turn => turn.Closed.P99):0.00}",
                Spread(turns.Select(turn => turn.Closed.PerSecond / turn.Open.PerSecond), "0.00")
            );
        }
    }

    private sealed record Turn(double PerSecond, double P99);

    /// <summary>A silo, and a gateway in front of it.</summary>
    private sealed class Side(Child silo, Child gateway) : IDisposable
    {
        public static async Task<Side> StartAsync(string[] siloSettings)
        {
            var silo = await Child.StartSiloAsync(siloSettings);
            return new(silo, await silo.StartGatewayAsync([.. Keys, "DOTNET_TC_QuickJit=1"]));
        }

        public async Task<Turn> LoadAsync(string via, int callers)
        {
            var results = await Child.RunAsync(
                [
                    "load",
                    "--via",
                    via,
                    "--url",
                    gateway.Url,
                    "--grpc-url",
                    gateway.GrpcUrl,
                    "--gateway-port",
                    $"{silo.GatewayPort}",
                    "--callers",
                    $"{callers}",
                    "--seconds",
                    "5",
                ],
                $"BIDORLEANS_KEY={Key}"
            );
            var bids = results["results"]![0]!;
            return (long)bids["errors"]! == 0
                ? new((double)bids["perSecond"]!, (double)bids["p99Ms"]!)
                : throw new InvalidOperationException(bids.ToJsonString());
        }

        public void Dispose()
        {
            gateway.Dispose();
            silo.Dispose();
        }
    }
}

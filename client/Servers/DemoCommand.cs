using BidOrleans.Cli.Replays;
using BidOrleans.Gateway;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace BidOrleans.Cli.Servers;

internal static class DemoCommand
{
    public static Command Create()
    {
        var minutes = Flags.Number<double>(
            "--minutes",
            "How long the traffic runs. The dashboard stays until Ctrl-C. Default 30.",
            0,
            1440
        );
        var flags = new ServerFlags(ServerFlags.Urls);
        var command = flags
            .AddTo(
                new(
                    "demo",
                    "Start a throw-away silo with simulated traffic, to watch campaigns learn on the dashboard.",
                    "demo --urls http://127.0.0.1:5080"
                )
            )
            .With(minutes);
        command.SetAction(given =>
        {
            var settings = flags.Settings(given);
            var folder = Directory.CreateTempSubdirectory("bidorleans-demo-");
            try
            {
                return GatewayHost
                    .RunAsync(() =>
                    {
                        // Whatever the environment says, simulated traffic goes nowhere near a real cluster.
                        var builder = GatewayHost.CreateBuilder([
                            .. settings,
                            $"--BidOrleans:Data={folder.FullName}",
                            "--BidOrleans:AzureStorage=",
                            "--BidOrleans:SiloAddress=127.0.0.1",
                            $"--BidOrleans:SiloPort={ThrowawaySilo.FreePort()}",
                            "--BidOrleans:GatewayPort=0",
                            "--BidOrleans:DrainSeconds=0",
                            "--Logging:LogLevel:Microsoft.Hosting.Lifetime=Warning",
                        ]);
                        builder.UseOrleans(silo => silo.AddBidOrleans(builder.Configuration));
                        builder.Services.AddHostedService(services =>
                            ActivatorUtilities.CreateInstance<DemoTraffic>(
                                services,
                                TimeSpan.FromMinutes(given.GetValue(minutes) ?? 30)
                            )
                        );
                        return builder.BuildGateway();
                    })
                    .GetAwaiter()
                    .GetResult();
            }
            finally
            {
                folder.Delete(recursive: true);
            }
        });
        return command;
    }
}

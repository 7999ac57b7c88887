using BidOrleans.Gateway;

namespace BidOrleans.Cli.Servers;

internal static class GatewayCommand
{
    public static Command Create()
    {
        var flags = new ServerFlags(
            ServerFlags.Urls,
            ServerFlags.GrpcUrls,
            ServerFlags.GatewayPort,
            Flags.Text(
                "--data",
                "DIR",
                "The data folder of a silo on the embedded store, for a gateway that has none of its admin keys. Default bidorleans-data."
            )
        );
        var command = flags.AddTo(
            new(
                "gateway",
                "Run the HTTP gateway alone, as a client of a cluster. Other settings are ordinary .NET configuration.",
                "gateway --urls http://127.0.0.1:5081 --BidOrleans:BidDeadlineMs=20"
            )
        );

        // The host handles Ctrl-C and SIGTERM itself, by draining.
        command.SetAction(given =>
            GatewayHost
                .RunAsync(() => GatewayHost.CreateBuilder(flags.Settings(given)).AsClient().BuildGateway())
                .GetAwaiter()
                .GetResult()
        );
        return command;
    }
}

using BidOrleans.Gateway.Access;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace BidOrleans.Gateway.Rpc;

/// <summary>
/// Serves gRPC at <c>GrpcUrls</c>. It needs ports of its own, since without TLS a port cannot speak both HTTP/1.1 and
/// HTTP/2.
/// </summary>
internal sealed class RpcHosting(string? urls)
{
    private const string Setting = "GrpcUrls";

    private readonly BindingAddress[] addresses = ListenUrls.Parse(Setting, urls);

    public void AddTo(WebApplicationBuilder builder)
    {
        if (addresses.Length == 0)
            return;
        var configuration = builder.Configuration;
        var taken = ListenUrls.Parse("--urls", configuration["urls"]).Select(address => address.Port);
        if (Array.Exists(addresses, address => address.Port == 0 || taken.Contains(address.Port)))
            throw new SettingsException($"{Setting} must name ports of its own, such as http://127.0.0.1:5090.");

        // Kestrel passes over --urls once it has endpoints of its own.
        if (configuration.GetSection("Kestrel:Endpoints").Exists())
        {
            configuration.AddInMemoryCollection(
                addresses.Select(
                    (address, i) => KeyValuePair.Create($"Kestrel:Endpoints:grpc{i}:Url", (string?)$"{address}")
                )
            );
        }
        else
        {
            configuration["urls"] = $"{configuration["urls"]};{urls}";
        }

        builder
            .Services.AddSingleton<IHostedService>(new PortCheck(Setting, ListenUrls.Loopback(addresses)))
            .AddSingleton<BiddingService>()
            .AddGrpc(grpc => grpc.MaxReceiveMessageSize = Wire.MaxBodyBytes);
    }

    public void Configure(ListenOptions listener)
    {
        if (Array.Exists(addresses, address => address.Port == listener.IPEndPoint?.Port))
            listener.Protocols = HttpProtocols.Http2;
    }

    public void Map(WebApplication app)
    {
        if (addresses.Length > 0)
            app.MapGrpcService<BiddingService>().For(Audience.Bidders);
    }
}

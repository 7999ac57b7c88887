using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Connections.Security;

namespace BidOrleans.Tests.Cluster;

public sealed class TlsTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Fact]
    public async Task Only_a_client_whose_certificate_the_authority_signed_gets_in()
    {
        var ours = Issue("ours");
        var theirs = Issue("theirs");
        await using var server = await TestServer.StartAsync(
            $"Tls:Certificate={ours.Certificate}",
            $"Tls:Authority={ours.Authority}"
        );
        var stranger = new TlsSettings { Certificate = theirs.Certificate, Authority = ours.Authority }.Load()!;

        Assert.False(await ConnectsAsync(server, null), "plain text");
        Assert.False(await ConnectsAsync(server, stranger), "another authority");
        Assert.False(await ConnectsAsync(server, options =>
            {
                stranger(options);
                options.LocalCertificate = null;
                options.ClientCertificateMode = RemoteCertificateMode.NoCertificate;
            }), "no certificate");
        Assert.True(await ConnectsAsync(server, ours.Load()));

        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Configuration.AddCommandLine([
            $"--BidOrleans:GatewayPort={server.GatewayPort}",
            $"--BidOrleans:Tls:Certificate={ours.Certificate}",
            $"--BidOrleans:Tls:Authority={ours.Authority}",
        ]);
        builder.Services.AddBidOrleansClient(builder.Configuration);
        using var host = builder.Build();
        await host.StartAsync().WaitAsync(TimeSpan.FromSeconds(60));
        Assert.True(await host.Services.GetRequiredService<BidOrleansClient>().PutCampaignAsync("over-tls"));
        await host.StopAsync();
    }

    public void Dispose() => scratch.Dispose();

    private static async Task<bool> ConnectsAsync(TestServer server, Action<TlsOptions>? tls)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.UseOrleansClient(client =>
        {
            client
                .UseStaticClustering(new IPEndPoint(IPAddress.Loopback, server.GatewayPort))
                .UseConnectionRetryFilter((_, _) => Task.FromResult(false));
            client.Configure<ClusterOptions>(options => options.ClusterId = options.ServiceId = "default");
            if (tls is not null)
                client.UseTls(tls);
        });
        using var host = builder.Build();
        if (await Record.ExceptionAsync(() => host.StartAsync()) is not null)
            return false;
        await new BidOrleansClient(host.Services.GetRequiredService<IGrainFactory>()).ListCampaignsAsync();
        await host.StopAsync();
        return true;
    }

    private TlsSettings Issue(string name)
    {
        using ECDsa authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256),
            key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var now = DateTimeOffset.UtcNow;
        using var authority = new CertificateRequest($"CN={name}", authorityKey, HashAlgorithmName.SHA256)
        {
            CertificateExtensions = { X509BasicConstraintsExtension.CreateForCertificateAuthority() },
        }.CreateSelfSigned(now.AddDays(-2), now.AddDays(2));
        using var signed = new CertificateRequest("CN=bidorleans", key, HashAlgorithmName.SHA256).Create(
            authority,
            now.AddDays(-1),
            now.AddDays(1),
            [1]
        );
        return new()
        {
            Certificate = scratch.Write($"{name}.pfx", signed.CopyWithPrivateKey(key).Export(X509ContentType.Pkcs12)),
            Authority = scratch.Write($"{name}.pem", authority.ExportCertificatePem()),
        };
    }
}

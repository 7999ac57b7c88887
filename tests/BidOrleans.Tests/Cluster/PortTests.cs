using System.IO.Pipelines;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using BidOrleans.Cli.Replays;
using BidOrleans.Ports;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;
using Orleans.Configuration;

namespace BidOrleans.Tests.Cluster;

/// <summary>Whom Orleans' ports admit, as a .NET client finds it.</summary>
public sealed class PortTests : IDisposable
{
    private const string AdminKey = "admin-0123456789abcdef";
    private const string BidderKey = "bidder-0123456789abcdef";
    private const string ReaderKey = "reader-0123456789abcdef";

    private static readonly string[] SiloKeys =
    [
        .. AsAdmin(AdminKey),
        $"Keys:team:Key={BidderKey}",
        $"Keys:monitor:Key={ReaderKey}",
        "Keys:monitor:Role=reader",
    ];

    private readonly Scratch scratch = new();

    private string Folder => $"Data={scratch["data"]}";

    private string OtherFolder => $"Data={scratch["elsewhere"]}";

    [Fact]
    public async Task A_silo_with_keys_admits_its_data_folder_or_an_admin_key_and_nothing_else()
    {
        await using var server = await TestServer.StartAsync([Folder, .. SiloKeys]);
        string[] elsewhere = [$"GatewayPort={server.GatewayPort}", OtherFolder];

        await ClientHost.AssertAdmittedAsync($"GatewayPort={server.GatewayPort}", Folder);
        await ClientHost.AssertAdmittedAsync([.. elsewhere, .. AsAdmin(AdminKey)]);

        await AssertRefusedAsync(elsewhere);
        foreach (var key in (string[])[BidderKey, ReaderKey, "unknown-0123456789abcdef"])
            await AssertRefusedAsync([.. elsewhere, .. AsAdmin(key)]);
        await using var other = await TestServer.StartAsync([OtherFolder, .. SiloKeys]);
        await AssertRefusedAsync(elsewhere);
    }

    [Fact]
    public async Task A_lone_silo_with_no_keys_on_loopback_admits_this_machine_with_no_tls()
    {
        await using var server = await TestServer.StartAsync(Folder);

        await ClientHost.AssertAdmittedAsync($"GatewayPort={server.GatewayPort}", OtherFolder);
        await ClientHost.AssertAdmittedAsync([$"GatewayPort={server.GatewayPort}", OtherFolder, .. SiloKeys]);
        Assert.True(await AdmitsPlainOrleansAsync(server.GatewayPort, "default"));
    }

    [SkippableTheory]
    [InlineData(StoreKind.Embedded)]
    [InlineData(StoreKind.Postgres)]
    [InlineData(StoreKind.Azure)]
    public async Task Neither_port_of_a_closed_silo_answers_plain_orleans(StoreKind store)
    {
        var deployment = Stores.NewDeployment(store);
        var siloPort = ThrowawaySilo.FreePort();
        await using var server = await TestServer.StartAsync([
            .. deployment,
            $"SiloPort={siloPort}",
            .. store == StoreKind.Embedded ? SiloKeys : [],
        ]);
        var name = deployment.LastOrDefault()?.Split('=')[1] ?? "default";

        Assert.False(await AdmitsPlainOrleansAsync(server.GatewayPort, name));
        Assert.False(await AdmitsPlainOrleansAsync(siloPort, name));
        await AssertRefusedAsync($"GatewayPort={server.GatewayPort}", OtherFolder);
        await AssertRefusedAsync($"GatewayPort={siloPort}", OtherFolder);
    }

    /// <summary>The connection is a pipe in memory, so that no test listens beyond loopback.</summary>
    [Theory]
    [InlineData("192.0.2.1", "127.0.0.1")]
    [InlineData("127.0.0.1", "0.0.0.0")]
    public async Task A_silo_with_no_keys_is_closed_if_it_is_not_on_loopback(string advertised, string listening)
    {
        var settings = new ClusterSettings { Data = scratch.Folder };
        var endpoints = new EndpointOptions
        {
            AdvertisedIPAddress = IPAddress.Parse(advertised),
            GatewayListeningEndpoint = new(IPAddress.Parse(listening), 30000),
        };
        var guard = new PortGuard(
            settings,
            new(new ConfigurationManager(), settings),
            new FolderSecret(scratch.Folder),
            Options.Create(endpoints),
            new ServiceCollection().BuildServiceProvider(),
            NullLogger<PortGuard>.Instance
        );
        await using var connection = await ConnectionThatSaysAsync(new byte[64]);

        await guard.AcceptAsync(connection, _ => throw new InvalidOperationException("It was admitted."));
    }

    [SkippableTheory]
    [InlineData(StoreKind.Postgres)]
    [InlineData(StoreKind.Azure)]
    public async Task Silos_that_start_together_form_one_cluster_and_a_client_needs_only_the_store(StoreKind store)
    {
        var deployment = Stores.NewDeployment(store);
        var silos = await Task.WhenAll(
            Enumerable.Range(0, 3).Select(_ => Task.Run(() => TestServer.StartAsync([.. deployment, .. SiloKeys])))
        );
        await using TestServer first = silos[0],
            second = silos[1],
            third = silos[2];

        await using var program = await ClientHost.StartAsync(deployment);
        var campaign = await program.Client.NewCampaignAsync(new() { Seed = 7 });

        foreach (var silo in silos)
            Assert.Equal(7, (long)(await silo.Client.GetCampaignAsync(campaign)).Settings.Seed);
    }

    [Fact]
    public async Task What_a_closed_silo_sends_cannot_be_read_on_the_way()
    {
        var flags = Tool.SiloFlags(scratch["data"], out var url);
        var advertised = int.Parse(flags[Array.IndexOf(flags, "--gateway-port") + 1], null);
        var listening = ThrowawaySilo.FreePort();
        using var silo = new Tool(
            "bidorleans-silo",
            [
                .. flags,
                $"--Orleans:Endpoints:GatewayListeningEndpoint=127.0.0.1:{listening}",
                .. SiloKeys.Select(setting => $"--BidOrleans:{setting}"),
            ]
        );
        using var api = new Api(url, AdminKey);
        await silo.ReadyAsync(api);
        await api.PutAsync("/v1/campaigns/a", new { market = "telltale" });
        var seen = new StringBuilder();
        using var relay = new Relay(listening, advertised)
        {
            LosesReply = reply => seen.Append(Encoding.Latin1.GetString(reply.Span)) is null,
        };

        await using (var program = await ClientHost.StartAsync($"GatewayPort={advertised}", Folder))
            Assert.Equal("telltale", (await program.Client.GetCampaignAsync("a")).Settings.Market);

        Assert.NotEqual(0, seen.Length);
        Assert.DoesNotContain("telltale", seen.ToString());
    }

    [Fact]
    public async Task A_client_does_not_believe_a_silo_that_admits_it_with_no_proof()
    {
        using var mock = new TcpListener(IPAddress.Loopback, 0);
        mock.Start();
        using var host = NewClient(mock);
        using var leaving = new CancellationTokenSource();
        var starting = host.StartAsync(leaving.Token);
        await using var client = await AcceptAsync(mock);

        // All that the mock can offer is the client's own proof.
        var said = await ReadAsync(client, 2 + 32);
        await client.WriteAsync((byte[])[(byte)PortAnswer.Admitted, .. said[2..]]);

        await Assert.ThrowsAnyAsync<IOException>(() => ReadAsync(client, 1));
        await leaving.CancelAsync();
        await Assert.ThrowsAnyAsync<Exception>(() => starting);
    }

    /// <summary>The connection is a pipe in memory, and the addresses are only its labels.</summary>
    [Theory]
    [InlineData("192.0.2.1", null)]
    [InlineData("127.0.0.1", "Host=127.0.0.1")]
    public async Task A_client_does_not_believe_that_a_silo_is_open_on_another_machine_or_a_shared_store(
        string address,
        string? postgres
    )
    {
        var settings = new ClusterSettings { Postgres = postgres };
        var caller = new PortCaller(
            settings,
            new(new ConfigurationManager(), settings),
            CallerKind.Ordinary,
            new FolderSecret(scratch.Folder),
            new ServiceCollection().BuildServiceProvider(),
            NullLogger<PortCaller>.Instance
        );
        await using var connection = await ConnectionThatSaysAsync([(byte)PortAnswer.Open]);
        connection.RemoteEndPoint = new IPEndPoint(IPAddress.Parse(address), 30000);

        await Assert.ThrowsAsync<AuthenticationException>(() =>
            caller.ConnectAsync(connection, _ => Task.CompletedTask)
        );
    }

    [Fact]
    public async Task A_proof_is_of_no_use_on_another_connection_and_the_silo_gives_none_in_return()
    {
        await using var server = await TestServer.StartAsync([Folder, .. SiloKeys]);
        using var mock = new TcpListener(IPAddress.Loopback, 0);
        mock.Start();
        using var host = NewClient(mock);
        using var leaving = new CancellationTokenSource();
        var starting = host.StartAsync(leaving.Token);
        await using var client = await AcceptAsync(mock);
        var said = await ReadAsync(client, 2 + 32);

        using var socket = new TcpClient();
        await socket.ConnectAsync(IPAddress.Loopback, server.GatewayPort);
        await socket.GetStream().WriteAsync("BOP1"u8.ToArray());
        await ReadAsync(socket.GetStream(), 1);
        await using var silo = new SslStream(socket.GetStream(), false, (_, shown, _, _) => shown is not null);
        await silo.AuthenticateAsClientAsync("bidorleans", [NewCertificate()], checkCertificateRevocation: false);
        await silo.WriteAsync(said);

        var reply = await ReadAsync(silo, 1 + 32);
        Assert.Equal([(byte)PortAnswer.NoSharedSecret, .. new byte[32]], reply);
        await leaving.CancelAsync();
        await Assert.ThrowsAnyAsync<Exception>(() => starting);
    }

    public void Dispose() => scratch.Dispose();

    private static string[] AsAdmin(string key) => [$"Keys:ops:Key={key}", "Keys:ops:Role=admin"];

    private static async Task AssertRefusedAsync(params string[] settings)
    {
        var refusal = await Assert.ThrowsAnyAsync<InvalidOperationException>(() => ClientHost.StartAsync(settings));

        Assert.Contains("BidOrleans:Data", refusal.Message);
        Assert.Contains("admin key", refusal.Message);
        Assert.DoesNotContain("0123456789", refusal.ToString());
    }

    private static async Task<bool> AdmitsPlainOrleansAsync(int port, string deployment)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.UseOrleansClient(client =>
            client
                .UseStaticClustering(new IPEndPoint(IPAddress.Loopback, port))
                .UseConnectionRetryFilter((_, _) => Task.FromResult(false))
                .Configure<ClusterOptions>(options => options.ClusterId = options.ServiceId = deployment)
        );
        using var host = builder.Build();
        if (await Record.ExceptionAsync(() => host.StartAsync()) is not null)
            return false;
        await new BidOrleansClient(host.Services.GetRequiredService<IGrainFactory>()).ListCampaignsAsync();
        await host.StopAsync();
        return true;
    }

    /// <summary>It holds the admin key, and has time for the test to answer it.</summary>
    private IHost NewClient(TcpListener mock)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        string[] settings = [$"GatewayPort={((IPEndPoint)mock.LocalEndpoint).Port}", OtherFolder, .. AsAdmin(AdminKey)];
        foreach (var setting in settings.Select(setting => setting.Split('=', 2)))
            builder.Configuration[$"BidOrleans:{setting[0]}"] = setting[1];
        builder
            .Services.AddBidOrleansClient(builder.Configuration)
            .Configure<ConnectionOptions>(options => options.OpenConnectionTimeout = TimeSpan.FromMinutes(1));
        return builder.Build();
    }

    /// <summary>Plays a closed silo, up to the end of TLS.</summary>
    private static async Task<SslStream> AcceptAsync(TcpListener mock)
    {
        var plain = new NetworkStream(await mock.AcceptSocketAsync(), ownsSocket: true);
        await ReadAsync(plain, 4);
        await plain.WriteAsync((byte[])[(byte)PortAnswer.Closed]);
        var encrypted = new SslStream(plain, false, (_, shown, _, _) => shown is not null);
        await encrypted.AuthenticateAsServerAsync(NewCertificate(), true, checkCertificateRevocation: false);
        return encrypted;
    }

    private static async Task<DefaultConnectionContext> ConnectionThatSaysAsync(byte[] bytes)
    {
        var incoming = new Pipe();
        await incoming.Writer.WriteAsync(bytes);
        return new() { Transport = new Duplex(incoming.Reader, new Pipe().Writer) };
    }

    private static async Task<byte[]> ReadAsync(Stream stream, int count)
    {
        var bytes = new byte[count];
        await stream.ReadExactlyAsync(bytes).AsTask().WaitAsync(TimeSpan.FromMinutes(1));
        return bytes;
    }

    private static X509Certificate2 NewCertificate()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var now = DateTimeOffset.UtcNow;
        return new CertificateRequest("CN=mock", key, HashAlgorithmName.SHA256).CreateSelfSigned(now, now.AddDays(1));
    }

    private sealed record Duplex(PipeReader Input, PipeWriter Output) : IDuplexPipe;
}

using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Connections;
using Orleans.Connections.Security;

namespace BidOrleans.Ports;

/// <summary>
/// Mutual TLS with a certificate that each process makes for itself. TLS shows only that each end holds the key of its
/// certificate. Whether to trust that certificate is settled by the proofs of the <see cref="Handshake"/>.
/// </summary>
internal static class PortTls
{
    private const string HostName = "bidorleans";

    private static readonly Lazy<X509Certificate2> Own = new(NewCertificate);

    public static byte[] OwnFingerprint => Own.Value.GetCertHash(HashAlgorithmName.SHA256);

    public static byte[] PeerFingerprint(ConnectionContext connection) =>
        connection.Features.Get<ITlsConnectionFeature>()!.RemoteCertificate!.GetCertHash(HashAlgorithmName.SHA256);

    /// <summary>Runs <paramref name="inside"/> on the encrypted connection, if TLS can be agreed.</summary>
    public static Task ConnectAsync(
        ConnectionContext connection,
        IServiceProvider services,
        ConnectionDelegate inside
    ) => RunAsync(connection, services, TlsConnectionBuilderExtensions.UseClientTls, inside);

    /// <inheritdoc cref="ConnectAsync"/>
    public static Task AcceptAsync(
        ConnectionContext connection,
        IServiceProvider services,
        ConnectionDelegate inside
    ) => RunAsync(connection, services, TlsConnectionBuilderExtensions.UseServerTls, inside);

    private static Task RunAsync(
        ConnectionContext connection,
        IServiceProvider services,
        Action<IConnectionBuilder, TlsOptions> useTls,
        ConnectionDelegate inside
    )
    {
        var builder = new ConnectionBuilder(services);
        useTls(builder, Options());
        return builder.Use(_ => inside).Build()(connection);
    }

    private static TlsOptions Options() =>
        new()
        {
            LocalCertificate = Own.Value,
            RemoteCertificateMode = RemoteCertificateMode.RequireCertificate,
            ClientCertificateMode = RemoteCertificateMode.RequireCertificate,
            RemoteCertificateValidation = (_, _, _) => true,
            OnAuthenticateAsClient = (_, options) =>
            {
                var ssl = (SslClientAuthenticationOptions)options.SslClientAuthenticationOptions;
                ssl.TargetHost = HostName;
                ssl.AllowTlsResume = false;
                ssl.CertificateChainPolicy = Offline();
            },
            OnAuthenticateAsServer = (_, options) =>
            {
                var ssl = (SslServerAuthenticationOptions)options.SslServerAuthenticationOptions;
                ssl.AllowTlsResume = false;
                ssl.CertificateChainPolicy = Offline();
            },
        };

    /// <summary>.NET builds a chain in any case, and would fetch any address in a stranger's certificate.</summary>
    private static X509ChainPolicy Offline() =>
        new()
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };

    private static X509Certificate2 NewCertificate()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var made = new CertificateRequest($"CN={HostName}", key, HashAlgorithmName.SHA256).CreateSelfSigned(
            DateTimeOffset.UnixEpoch,
            DateTimeOffset.UnixEpoch.AddYears(1000)
        );

        // Windows cannot use a key for TLS unless it was imported.
        return X509CertificateLoader.LoadPkcs12(made.Export(X509ContentType.Pkcs12), password: null);
    }
}

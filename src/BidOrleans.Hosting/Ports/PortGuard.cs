using System.Net;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using Orleans.Configuration;

namespace BidOrleans.Ports;

/// <summary>The silo's side of the <see cref="Handshake"/>, on both of Orleans' ports.</summary>
internal sealed partial class PortGuard(
    ClusterSettings settings,
    PortKeys keys,
    ClusterSecret stored,
    IOptions<EndpointOptions> endpoints,
    IServiceProvider services,
    ILogger<PortGuard> logger
) : ILifecycleParticipant<ISiloLifecycle>
{
    /// <summary>How long a caller may hold a connection without having been admitted.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    /// <summary>
    /// Such a silo's HTTP port gives everyone on the machine an admin's rights, so a secret would guard nothing.
    /// </summary>
    private readonly bool isOpen = settings.IsEmbedded && !keys.AreSet && IsOnLoopback(endpoints.Value);

    /// <summary>By this stage the store is open, and Orleans does not yet listen.</summary>
    public void Participate(ISiloLifecycle observer) =>
        observer.Subscribe(nameof(PortGuard), ServiceLifecycleStage.First, async cancellation =>
        {
            if (isOpen)
                return;
            await stored.EnsureAsync(cancellation).ConfigureAwait(false);
            if (stored.Known is null)
                LogNoSecret(ClusterSecret.Name);
        });

    public async Task AcceptAsync(ConnectionContext connection, ConnectionDelegate next)
    {
        using var limit = new CancellationTokenSource(Patience);
        using var abort = limit.Token.Register(connection.Abort);
        var hasGreeted = await connection.ReceiveGreetingAsync().ConfigureAwait(false);
        if (hasGreeted)
            await connection.SendAsync([(byte)(isOpen ? PortAnswer.Open : PortAnswer.Closed)]).ConfigureAwait(false);

        if (isOpen)
            await AdmitAsync(connection).ConfigureAwait(false);
        else if (hasGreeted)
            await PortTls.AcceptAsync(connection, services, JudgeAsync).ConfigureAwait(false);
        else
            LogRefusal(connection.RemoteEndPoint, "it is not a BidOrleans client, gateway or silo of this release");

        async Task JudgeAsync(ConnectionContext encrypted)
        {
            if (await AnswerProofsAsync(encrypted).ConfigureAwait(false) == PortAnswer.Admitted)
            {
                await AdmitAsync(encrypted).ConfigureAwait(false);
                return;
            }

            // Orleans aborts the connection once this returns, and the verdict could be lost. So the caller ends it.
            await encrypted.ReceiveAsync(1).ConfigureAwait(false);
        }

        Task AdmitAsync(ConnectionContext admitted)
        {
            limit.CancelAfter(Timeout.InfiniteTimeSpan);
            return next(admitted);
        }
    }

    /// <summary>Orleans' own settings can make a silo listen elsewhere than at <c>SiloAddress</c>.</summary>
    private static bool IsOnLoopback(EndpointOptions options) =>
        new[]
        {
            options.AdvertisedIPAddress,
            options.SiloListeningEndpoint?.Address,
            options.GatewayListeningEndpoint?.Address,
        }.All(address => address is null || IPAddress.IsLoopback(address));

    private async Task<PortAnswer> AnswerProofsAsync(ConnectionContext connection)
    {
        var (caller, own) = (PortTls.PeerFingerprint(connection), PortTls.OwnFingerprint);
        var head = await connection.ReceiveAsync(2).ConfigureAwait(false);
        var proofs = await connection.ReceiveAsync(head[1] * Handshake.ProofBytes).ConfigureAwait(false);
        var shared =
            stored.Known is { } ofStore && IsProven(ofStore)
                ? ofStore
                : Array.Find(await keys.SecretsAsync().ConfigureAwait(false), IsProven);

        var answer = shared is null ? PortAnswer.NoSharedSecret : PortAnswer.Admitted;
        if (keys.AreSet && (CallerKind)head[0] == CallerKind.GatewayWithNoKeys)
            answer = PortAnswer.NeedsKeys;
        if (answer != PortAnswer.Admitted)
        {
            LogRefusal(
                connection.RemoteEndPoint,
                answer == PortAnswer.NeedsKeys
                    ? "it is a gateway with no keys"
                    : "it has neither the store nor an admin key"
            );
        }

        var proof = shared is null ? new byte[Handshake.ProofBytes] : Handshake.SiloProof(shared, caller, own);
        await connection.SendAsync([(byte)answer, .. proof]).ConfigureAwait(false);
        return answer;

        bool IsProven(byte[] secret)
        {
            var expected = Handshake.CallerProof(secret, caller, own);
            return proofs
                .Chunk(Handshake.ProofBytes)
                .Any(given => CryptographicOperations.FixedTimeEquals(given, expected));
        }
    }

    [LoggerMessage(32, LogLevel.Warning, "A connection from {Caller} was refused: {Cause}.")]
    private partial void LogRefusal(EndPoint? caller, string cause);

    [LoggerMessage(
        33,
        LogLevel.Warning,
        "The file {Name} could not be written in the data folder, whose disk may be full. Until a restart writes it, a gateway or client needs an admin key."
    )]
    private partial void LogNoSecret(string name);
}

using System.Net;
using System.Security.Authentication;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.Logging;

namespace BidOrleans.Ports;

/// <summary>The side of the <see cref="Handshake"/> that connects: a client, a gateway or another silo.</summary>
internal sealed partial class PortCaller(
    ClusterSettings settings,
    PortKeys keys,
    CallerKind kind,
    ClusterSecret stored,
    IServiceProvider services,
    ILogger<PortCaller> logger
)
{
    private const string SetAdminKey =
        "set BidOrleans:Keys:NAME:Key to one of the silo's admin keys, and BidOrleans:Keys:NAME:Role to admin";

    private volatile SettingsException? refusal;

    /// <summary>Raised when a silo refuses this process for a reason that only other settings can mend.</summary>
    public event Action<SettingsException>? Refused;

    /// <summary>The last such refusal, until a silo admits this process.</summary>
    public SettingsException? Refusal => refusal;

    public async Task ConnectAsync(ConnectionContext connection, ConnectionDelegate next)
    {
        await connection.SendAsync([.. Handshake.Greeting]).ConfigureAwait(false);
        if (await connection.ReceiveAsync(1).ConfigureAwait(false) is [(byte)PortAnswer.Open])
        {
            // An open silo is not authenticated, so it is accepted only on loopback with the embedded store.
            if (!settings.IsEmbedded || !IsOnThisMachine(connection))
                throw NotAuthenticated(connection);
            await AdmittedAsync(connection).ConfigureAwait(false);
            return;
        }

        await PortTls
            .ConnectAsync(connection, services, async encrypted =>
            {
                await ProveAsync(encrypted).ConfigureAwait(false);
                await AdmittedAsync(encrypted).ConfigureAwait(false);
            })
            .ConfigureAwait(false);

        Task AdmittedAsync(ConnectionContext admitted)
        {
            refusal = null;
            return next(admitted);
        }
    }

    private static bool IsOnThisMachine(ConnectionContext connection) =>
        connection.RemoteEndPoint is IPEndPoint silo && IPAddress.IsLoopback(silo.Address);

    private static AuthenticationException NotAuthenticated(ConnectionContext connection) =>
        new($"The process at {connection.RemoteEndPoint} did not prove that it is a silo of this cluster.");

    private async Task ProveAsync(ConnectionContext connection)
    {
        var (own, silo) = (PortTls.OwnFingerprint, PortTls.PeerFingerprint(connection));
        var secrets = await SecretsAsync(connection.ConnectionClosed).ConfigureAwait(false);
        var proofs = secrets.SelectMany(secret => Handshake.CallerProof(secret, own, silo));
        await connection.SendAsync([(byte)kind, (byte)secrets.Length, .. proofs]).ConfigureAwait(false);

        var reply = await connection.ReceiveAsync(1 + Handshake.ProofBytes).ConfigureAwait(false);
        var answer = (PortAnswer)reply[0];
        var isOurs = secrets.Any(secret =>
            CryptographicOperations.FixedTimeEquals(reply.AsSpan(1), Handshake.SiloProof(secret, own, silo))
        );
        if (isOurs && answer == PortAnswer.Admitted)
            return;

        // Another cluster may have taken the address since it was listed, or the cached secret may be stale.
        if (!isOurs && (!settings.IsEmbedded || answer == PortAnswer.Admitted))
        {
            stored.Invalidate();
            throw NotAuthenticated(connection);
        }

        throw Refuse(
            answer == PortAnswer.NeedsKeys
                ? $"The silo at {connection.RemoteEndPoint} has keys and this gateway has none, so it was refused: it would make everyone on its machine an admin. Give it the silo's BidOrleans:Keys settings."
                : $"The silo at {connection.RemoteEndPoint} refused this process, which has neither the silo's data folder nor one of its admin keys. Set BidOrleans:Data to that folder and run as its owner; or {SetAdminKey}."
        );
    }

    private async Task<byte[][]> SecretsAsync(CancellationToken cancellation)
    {
        // A file is cheap to read each time, and then no refusal can be due to an old copy.
        if (settings.IsEmbedded)
            stored.Invalidate();
        var ofStore = await stored.GetAsync(cancellation).ConfigureAwait(false);
        var ofKeys = await keys.SecretsAsync().ConfigureAwait(false);
        return [.. ofKeys.Prepend(ofStore).OfType<byte[]>().Take(byte.MaxValue)];
    }

    private SettingsException Refuse(string cause)
    {
        // Orleans tries again every second.
        if (refusal?.Message != cause)
            LogRefusal(cause);
        var refused = refusal = new(cause);
        Refused?.Invoke(refused);
        return refused;
    }

    [LoggerMessage(11, LogLevel.Error, "{Cause}")]
    private partial void LogRefusal(string cause);
}

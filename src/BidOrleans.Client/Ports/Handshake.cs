using System.Buffers;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Connections;

namespace BidOrleans.Ports;

/// <summary>
/// What a caller and a silo say before Orleans has the connection.
/// <list type="number">
/// <item>The caller sends the <see cref="Greeting"/>.</item>
/// <item>
/// The silo answers <see cref="PortAnswer.Open"/>, which ends it, or <see cref="PortAnswer.Closed"/>, and TLS starts.
/// </item>
/// <item>The caller sends its <see cref="CallerKind"/>, a count, and a proof for each secret that it holds.</item>
/// <item>The silo sends its verdict, and its own proof of the secret that they share, or zeros if there is none.</item>
/// </list>
/// A proof is an HMAC of both certificates, so it is of no use on a connection between any others. The caller proves
/// first, so a stranger who connects gets nothing to test guesses against.
/// </summary>
internal static class Handshake
{
    public const int ProofBytes = HMACSHA256.HashSizeInBytes;

    /// <summary>
    /// Its last byte is the version. Orleans' own first message starts with a length, never so large.
    /// </summary>
    public static ReadOnlySpan<byte> Greeting => "BOP1"u8;

    public static byte[] CallerProof(byte[] secret, byte[] callerFingerprint, byte[] siloFingerprint) =>
        HMACSHA256.HashData(secret, (byte[])[.. "caller"u8, .. callerFingerprint, .. siloFingerprint]);

    public static byte[] SiloProof(byte[] secret, byte[] callerFingerprint, byte[] siloFingerprint) =>
        HMACSHA256.HashData(secret, (byte[])[.. "silo"u8, .. callerFingerprint, .. siloFingerprint]);

    public static async Task SendAsync(this ConnectionContext connection, byte[] bytes) =>
        await connection.Transport.Output.WriteAsync(bytes).ConfigureAwait(false);

    public static async Task<byte[]> ReceiveAsync(this ConnectionContext connection, int count)
    {
        var bytes = new byte[count];
        await connection.Transport.Input.AsStream(leaveOpen: true).ReadExactlyAsync(bytes).ConfigureAwait(false);
        return bytes;
    }

    /// <summary>Takes the greeting if it comes next, and leaves anything else unread.</summary>
    public static async Task<bool> ReceiveGreetingAsync(this ConnectionContext connection)
    {
        var input = connection.Transport.Input;
        var read = (await input.ReadAtLeastAsync(Greeting.Length).ConfigureAwait(false)).Buffer;
        if (read.Length < Greeting.Length)
        {
            input.AdvanceTo(read.End);
            throw new EndOfStreamException();
        }

        var isGreeting = new SequenceReader<byte>(read).IsNext(Greeting);
        input.AdvanceTo(read.GetPosition(isGreeting ? Greeting.Length : 0));
        return isGreeting;
    }
}

internal enum CallerKind : byte
{
    Ordinary = 0,

    /// <summary>It gives an admin's rights to everyone on its machine.</summary>
    GatewayWithNoKeys = 1,
}

internal enum PortAnswer : byte
{
    Open = 1,
    Closed = 2,
    Admitted = 3,
    NoSharedSecret = 4,
    NeedsKeys = 5,
}

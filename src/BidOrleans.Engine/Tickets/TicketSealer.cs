using System.Buffers.Text;
using System.Security.Cryptography;
using BidOrleans.Journal.Migrations;

namespace BidOrleans.Engine.Tickets;

/// <summary>
/// Seals and opens tickets with AES-256-GCM: a format version, the key's id and a nonce, in the clear but
/// authenticated; then the encrypted ticket and the tag. Not thread-safe: each thread or worker has its own.
/// </summary>
/// <remarks>
/// A nonce is a random prefix and a counter (NIST SP 800-38D, 8.2.1). Wholly random nonces would wear a key out in
/// 2^32 bids, which a large cluster makes in an hour.
/// </remarks>
internal sealed class TicketSealer(TicketKeys keys) : IDisposable
{
    /// <summary>Longer than the ticket of any auction that is within the limits.</summary>
    public const int MaxLength = 24_000;

    private const int NonceAt = 5;
    private const int HeaderBytes = NonceAt + 12;
    private const int TagBytes = TicketCipher.TagBytes;

    private readonly TicketCipher?[] ciphers = new TicketCipher?[keys.Count];
    private ulong prefix;
    private uint counter;

    public byte[] Seal(in Ticket ticket)
    {
        if (counter == 0)
            prefix = BitConverter.ToUInt64(RandomNumberGenerator.GetBytes(sizeof(ulong)));
        var bytes = new byte[HeaderBytes + TicketCodec.SizeOf(ticket) + TagBytes];
        var writer = new ByteWriter(bytes);
        writer.Write(TicketCodec.FormatOf(ticket));
        writer.Write(keys.IdAt(0));
        writer.Write(prefix);
        writer.Write(counter++);
        TicketCodec.Write(ref writer, ticket);
        Cipher(0).Encrypt(bytes.AsSpan(NonceAt..HeaderBytes), bytes.AsSpan(..HeaderBytes), bytes.AsSpan(HeaderBytes..));
        return bytes;
    }

    /// <summary>
    /// Null for any text but a ticket that one of these keys sealed, or a <see cref="NoticeTicket"/> of such a ticket.
    /// </summary>
    public Ticket? Open(string text)
    {
        if (text.Length > MaxLength || !Base64Url.IsValid(text, out var length))
            return null;
        var isCanonical = text.Length == Base64Url.GetEncodedLength(length);
        if (!isCanonical || length < HeaderBytes + TagBytes)
            return null;

        Span<byte> bytes = stackalloc byte[length];
        if (Base64Url.DecodeFromChars(text, bytes, out _, out _) != System.Buffers.OperationStatus.Done)
            return null;
        var kind = NoticeTicket.KindOf(bytes[0]);
        bytes[0] &= unchecked((byte)~NoticeTicket.KindBits);
        var header = new ByteReader(bytes);
        var format = header.Read<TicketFormat>();
        if (keys.IndexOf(header.Read<uint>()) is not (>= 0 and var key) || !TryDecrypt(Cipher(key), kind, bytes))
            return null;
        return Read(format, bytes[HeaderBytes..^TagBytes]) is { } ticket ? ticket with { OnlyFor = kind } : null;
    }

    public void Dispose() => Array.ForEach(ciphers, cipher => cipher?.Dispose());

    private static bool TryDecrypt(TicketCipher cipher, NoticeKind kind, Span<byte> bytes)
    {
        if (kind == NoticeKind.None)
            return cipher.TryDecrypt(bytes[NonceAt..HeaderBytes], bytes[..HeaderBytes], bytes[HeaderBytes..]);
        var tag = bytes[^TagBytes..];
        Span<byte> given = stackalloc byte[TagBytes];
        tag.CopyTo(given);
        cipher.DecryptAndTag(bytes[NonceAt..HeaderBytes], bytes[..HeaderBytes], bytes[HeaderBytes..]);
        NoticeTicket.HashTag(kind, tag);
        return CryptographicOperations.FixedTimeEquals(tag, given);
    }

    private static Ticket? Read(TicketFormat format, ReadOnlySpan<byte> body)
    {
        if (format is TicketFormat.Ticket or TicketFormat.Token)
            return TicketCodec.Read(format, body);
        return TicketMigration.Upgrade((byte)format, body) is var (upgraded, newBody)
            ? TicketCodec.Read((TicketFormat)upgraded, newBody)
            : null;
    }

    private TicketCipher Cipher(int key) => ciphers[key] ??= keys.CipherAt(key);
}

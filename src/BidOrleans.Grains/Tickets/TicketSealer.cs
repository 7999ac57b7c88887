using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;

namespace BidOrleans.Grains.Tickets;

/// <summary>A bid, and whose it is.</summary>
internal readonly record struct Ticket(string Campaign, long Incarnation, LogRecord Record)
{
    /// <summary>The incarnation in a test auction's ticket. No campaign has it.</summary>
    public const long Test = 0;
}

/// <summary>
/// Seals and opens tickets with AES-256-GCM: a format version, the key's id and a nonce, in the clear but authenticated;
/// then the encrypted ticket and the tag. Not thread-safe: each worker has its own.
/// </summary>
/// <remarks>
/// A nonce is a random prefix and a counter (NIST SP 800-38D, 8.2.1). Wholly random nonces would wear a key out in
/// 2^32 bids, which a large cluster makes in an hour.
/// </remarks>
internal sealed class TicketSealer(TicketKeys keys) : IDisposable
{
    public const int TagBytes = 16;

    /// <summary>Longer than the ticket of any auction that is within the limits.</summary>
    public const int MaxLength = 24_000;

    private const byte FormatVersion = 2;
    private const int NonceAt = 5;
    private const int HeaderBytes = NonceAt + 12;

    private readonly AesGcm?[] ciphers = new AesGcm?[keys.Count];
    private ulong prefix;
    private uint counter;

    public byte[] Seal(in Ticket ticket)
    {
        if (counter == 0)
            prefix = BitConverter.ToUInt64(RandomNumberGenerator.GetBytes(sizeof(ulong)));
        var bytes = new byte[
            HeaderBytes + sizeof(long) + 1 + ticket.Campaign.Length + RecordCodec.SizeOf(ticket.Record) + TagBytes
        ];
        var writer = new ByteWriter(bytes);
        writer.Write(FormatVersion);
        writer.Write(keys.IdAt(0));
        writer.Write(prefix);
        writer.Write(counter++);
        writer.Write(ticket.Incarnation);
        writer.Write((byte)ticket.Campaign.Length);
        Encoding.ASCII.GetBytes(ticket.Campaign, writer.Take(ticket.Campaign.Length));
        RecordCodec.Write(ref writer, ticket.Record);
        var body = bytes.AsSpan(HeaderBytes..^TagBytes);
        Cipher(0)
            .Encrypt(
                bytes.AsSpan(NonceAt..HeaderBytes),
                body,
                body,
                bytes.AsSpan(^TagBytes..),
                bytes.AsSpan(..HeaderBytes)
            );
        return bytes;
    }

    /// <summary>Null for any text that one of these keys did not seal, exactly as it stands.</summary>
    public Ticket? Open(string text)
    {
        if (
            text.Length > MaxLength
            || !Base64Url.IsValid(text, out var length)
            || length < HeaderBytes + TagBytes
            || text.Length != Base64Url.GetEncodedLength(length)
        )
        {
            return null;
        }

        Span<byte> bytes = stackalloc byte[length];
        if (Base64Url.DecodeFromChars(text, bytes, out _, out _) != System.Buffers.OperationStatus.Done)
            return null;
        var header = new ByteReader(bytes);
        if (header.Read<byte>() is 0 or > FormatVersion || keys.IndexOf(header.Read<uint>()) is not (>= 0 and var key))
            return null;
        var body = bytes[HeaderBytes..^TagBytes];
        try
        {
            Cipher(key).Decrypt(bytes[NonceAt..HeaderBytes], body, bytes[^TagBytes..], body, bytes[..HeaderBytes]);
        }
        catch (CryptographicException)
        {
            return null;
        }

        var reader = new ByteReader(body);
        var incarnation = reader.Read<long>();
        return new(
            Encoding.ASCII.GetString(reader.Take(reader.Read<byte>())),
            incarnation,
            RecordCodec.Read(ref reader)
        );
    }

    public void Dispose() => Array.ForEach(ciphers, cipher => cipher?.Dispose());

    private AesGcm Cipher(int key) => ciphers[key] ??= keys.CipherAt(key);
}

using NSec.Cryptography;

namespace BidOrleans.Engine.Tickets;

/// <summary>
/// AES-256-GCM under one key, in place, on a body that is followed by its tag. It uses libsodium, because on Linux
/// .NET's own cipher takes five times as long over a ticket.
/// </summary>
internal sealed class TicketCipher(byte[] secret) : IDisposable
{
    public const int TagBytes = NoticeTicket.TagBytes;

    private readonly Key key = Key.Import(AeadAlgorithm.Aes256Gcm, secret, KeyBlobFormat.RawSymmetricKey);

    /// <summary>Throws, with the cause, on a machine that cannot run the cipher.</summary>
    public static void CheckSupported()
    {
        try
        {
            _ = AeadAlgorithm.Aes256Gcm;
        }
        catch (PlatformNotSupportedException failure)
        {
            throw new PlatformNotSupportedException(
                failure.InnerException is null
                    ? "This processor cannot encrypt tickets. A silo needs x64 with AES-NI, PCLMULQDQ and AVX, or ARM64 with the cryptography extensions. In a virtual machine, choose a CPU type that passes them on."
                    : "libsodium, which encrypts tickets, did not load. It comes with the silo for Linux, macOS and Windows. On Windows it needs the Visual C++ Redistributable.",
                failure
            );
        }
    }

    public void Encrypt(ReadOnlySpan<byte> nonce, ReadOnlySpan<byte> header, Span<byte> bodyAndTag) =>
        AeadAlgorithm.Aes256Gcm.Encrypt(key, nonce, header, bodyAndTag[..^TagBytes], bodyAndTag);

    /// <summary>False if another key encrypted the body, or if any byte has changed since.</summary>
    public bool TryDecrypt(ReadOnlySpan<byte> nonce, ReadOnlySpan<byte> header, Span<byte> bodyAndTag) =>
        AeadAlgorithm.Aes256Gcm.Decrypt(key, nonce, header, bodyAndTag, bodyAndTag[..^TagBytes]);

    /// <summary>
    /// Decrypts a body whose tag is not known, and writes the tag that it would have. Nothing is authenticated, so the
    /// caller must check that tag before it reads the body, and must never show it.
    /// </summary>
    /// <remarks>
    /// GCM encrypts in counter mode, which is its own inverse (NIST SP 800-38D, 6.5). So encrypting the ciphertext
    /// gives the plaintext, and encrypting that gives the tag.
    /// </remarks>
    public void DecryptAndTag(ReadOnlySpan<byte> nonce, ReadOnlySpan<byte> header, Span<byte> bodyAndTag)
    {
        Encrypt(nonce, header, bodyAndTag);
        Span<byte> again = stackalloc byte[bodyAndTag.Length];
        bodyAndTag.CopyTo(again);
        Encrypt(nonce, header, again);
        again[^TagBytes..].CopyTo(bodyAndTag[^TagBytes..]);
    }

    public void Dispose() => key.Dispose();
}

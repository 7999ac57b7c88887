using System.Buffers.Binary;
using System.Buffers.Text;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>Reads the price paid as one exchange writes it, and gives it for a thousand impressions.</summary>
internal sealed class PriceDecoder(ExchangeProfile profile)
{
    public const string Plain = "plain";
    public const string Base64 = "base64";
    private const string Micros = "micros";
    private const string Google = "google";
    private const string GoogleCpm = "google-cpm";

    // Google's "Decrypt price confirmations": a vector, the price under a pad, and a signature.
    private const int VectorBytes = 16;
    private const int PriceBytes = 8;
    private const int SignatureBytes = 4;

    private readonly string encoding = profile.PriceEncoding.ToLowerInvariant();
    private readonly byte[]? encryptionKey = BytesOf(profile.EncryptionKey);
    private readonly byte[]? integrityKey = BytesOf(profile.IntegrityKey);

    public bool IsPlain => encoding == Plain;

    /// <summary>A price as a number, or NaN.</summary>
    public static double NumberIn(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var price) && Limits.IsPrice(price)
            ? price
            : double.NaN;

    /// <summary>
    /// What is wrong with the settings, or null. The message names a bad key, and never shows its value.
    /// </summary>
    public string? Problem() =>
        encoding switch
        {
            Plain or Micros or Base64 => null,
            Google or GoogleCpm when encryptionKey is null => "EncryptionKey must be given, in web-safe base64",
            Google or GoogleCpm when integrityKey is null => "IntegrityKey must be given, in web-safe base64",
            Google or GoogleCpm => null,
            _ => $"PriceEncoding must be {Plain}, {Micros}, {Base64}, {Google} or {GoogleCpm}",
        };

    /// <summary>
    /// The price is NaN if it cannot be read. Where prices are signed, a plain number is taken as an unsigned one.
    /// </summary>
    public (double Price, bool IsSigned) Read(string text) =>
        encoding switch
        {
            Micros => (NumberIn(text) / 1e6, false),
            Base64 => (NumberIn(BytesOf(text) is { } digits ? Encoding.ASCII.GetString(digits) : null), false),
            Google or GoogleCpm when Decrypt(text) is { } micros => (micros / (encoding == Google ? 1e3 : 1e6), true),
            _ => (NumberIn(text), false),
        };

    /// <summary>
    /// Either alphabet, padded or not. A plus sign that was not escaped comes out of a query as a space.
    /// </summary>
    private static byte[]? BytesOf(string? base64)
    {
        var text = base64?.TrimEnd('=', '.').Replace('+', '-').Replace(' ', '-').Replace('/', '_');
        return text is { Length: > 0 } && Base64Url.IsValid(text) ? Base64Url.DecodeFromChars(text) : null;
    }

    [System.Diagnostics.CodeAnalysis.SuppressMessage(
        "Security",
        "CA5350",
        Justification = "The exchange's scheme fixes the algorithm."
    )]
    private ulong? Decrypt(string text)
    {
        if (BytesOf(text) is not { Length: VectorBytes + PriceBytes + SignatureBytes } message)
            return null;
        var vector = message.AsSpan(0, VectorBytes);
        var pad = HMACSHA1.HashData(encryptionKey, vector);
        var micros =
            BinaryPrimitives.ReadUInt64BigEndian(message.AsSpan(VectorBytes))
            ^ BinaryPrimitives.ReadUInt64BigEndian(pad);

        Span<byte> signed = stackalloc byte[PriceBytes + VectorBytes];
        BinaryPrimitives.WriteUInt64BigEndian(signed, micros);
        vector.CopyTo(signed[PriceBytes..]);
        var signature = HMACSHA1.HashData(integrityKey, signed).AsSpan(0, SignatureBytes);
        return CryptographicOperations.FixedTimeEquals(signature, message.AsSpan(^SignatureBytes)) ? micros : null;
    }
}

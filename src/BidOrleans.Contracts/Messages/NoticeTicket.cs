using System.Buffers.Text;
using System.Security.Cryptography;

namespace BidOrleans.Messages;

/// <summary>Which of a bid's notice URLs is meant. The numbers are written in tickets, so they never change.</summary>
internal enum NoticeKind : byte
{
    /// <summary>A whole ticket is for no one URL, and an outcome on a keyed route came by none.</summary>
    None = 0,
    Win = 1,
    Loss = 2,
    Bill = 3,
}

/// <summary>
/// A ticket for one kind of notice. It is the whole ticket with the kind in two spare bits of its first byte, and with
/// a hash of the kind and the GCM tag in place of the tag. Deriving one needs no key and adds no length, but the hash
/// gives away neither the whole ticket nor that of another kind.
/// </summary>
internal static class NoticeTicket
{
    public const int TagBytes = 16;

    /// <summary>No ticket's format may use these bits.</summary>
    public const byte KindBits = 0b0110_0000;

    private const int KindShift = 5;

    /// <summary><paramref name="whole"/> must be a ticket as a silo gave it.</summary>
    public static string Derive(string whole, NoticeKind kind)
    {
        if (kind == NoticeKind.None)
            return whole;
        Span<byte> bytes = stackalloc byte[Base64Url.GetMaxDecodedLength(whole.Length)];
        bytes = bytes[..Base64Url.DecodeFromChars(whole, bytes)];
        bytes[0] |= (byte)((int)kind << KindShift);
        HashTag(kind, bytes[^TagBytes..]);
        return Base64Url.EncodeToString(bytes);
    }

    public static NoticeKind KindOf(byte first) => (NoticeKind)((first & KindBits) >> KindShift);

    /// <summary>Turns a whole ticket's tag into that of one kind, in place.</summary>
    public static void HashTag(NoticeKind kind, Span<byte> tag)
    {
        Span<byte> input = stackalloc byte[1 + TagBytes];
        input[0] = (byte)kind;
        tag.CopyTo(input[1..]);
        Span<byte> hash = stackalloc byte[SHA256.HashSizeInBytes];
        SHA256.HashData(input, hash);
        hash[..TagBytes].CopyTo(tag);
    }
}

using System.Buffers.Text;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>
/// Undoes needless Unicode escapes, which many JSON writers use for markup's brackets and a macro's signs. Exchanges
/// look for those characters in the raw text, and markup is too long to decode and encode for every bid.
/// </summary>
internal static class JsonEscapes
{
    private const int CodeLength = 6;

    /// <summary>
    /// Copies a valid JSON string, and unescapes printable ASCII wherever JSON allows, so the copy is never longer.
    /// Returns false if the string has a Unicode escape for any other character.
    /// </summary>
    public static bool TryRelax(ReadOnlySpan<byte> json, Span<byte> relaxed, out int length)
    {
        length = 0;
        while (json.IndexOf((byte)'\\') is >= 0 and var plain)
        {
            json[..plain].CopyTo(relaxed[length..]);
            length += plain;
            json = json[plain..];

            var isCode = json[1] == 'u';
            var letter = isCode ? CodeAt(json) : json[1];
            if (letter is < ' ' or > '~')
                return false;
            var needsEscape = isCode ? letter is '"' or '\\' : letter != '/';
            if (needsEscape)
                relaxed[length++] = (byte)'\\';
            relaxed[length++] = (byte)letter;
            json = json[(isCode ? CodeLength : 2)..];
        }

        json.CopyTo(relaxed[length..]);
        length += json.Length;
        return true;
    }

    private static int CodeAt(ReadOnlySpan<byte> escape) =>
        Utf8Parser.TryParse(escape[2..CodeLength], out ushort code, out _, 'x') ? code : 0;
}

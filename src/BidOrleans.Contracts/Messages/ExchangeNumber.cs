using BidOrleans.Learning;

namespace BidOrleans.Messages;

/// <summary>
/// A ticket has room for its exchange only as a small number, which its campaign gives out. It is 0 where no exchange
/// is named.
/// </summary>
internal static class ExchangeNumber
{
    public const int Bits = 6;
    public const int Greatest = (1 << Bits) - 1;

    /// <summary>The first number from the name's hash on that is not taken, or null if all are.</summary>
    public static byte? FreeFor(string name, IEnumerable<byte> taken)
    {
        var first = (int)(SeededRandom.KeyOf(name) % Greatest);
        var numbers = Enumerable.Range(first, Greatest).Select(place => (byte)(1 + (place % Greatest)));
        return numbers.Except(taken).Cast<byte?>().FirstOrDefault();
    }
}

namespace BidOrleans.Learning;

/// <summary>
/// How a bid was picked. A trial is picked at random, whatever the auction, so its outcomes are an experiment: they
/// show what another way of bidding really earns, even where the model is wrong. Stored as one byte.
/// </summary>
internal readonly record struct Pick(byte Code)
{
    private const byte FirstFactor = 4;

    // A pick is encoded in the last bits of a price: a signature, and then the code. It moves the price by under one
    // part in a million.
    private const ulong MarkMask = (1UL << 30) - 1;
    private const ulong CodeMask = (1UL << 5) - 1;
    private const ulong Signature = 0x2B5C93A0;

    /// <summary>A bid that is no fair sample of the model's, such as a buyer's own.</summary>
    public static Pick None => default;

    /// <summary>The model's best bid.</summary>
    public static Pick Usual => new(1);

    /// <summary>A trial under the model's best bid.</summary>
    public static Pick Lower => new(2);

    /// <summary>A trial above the model's best bid.</summary>
    public static Pick Higher => new(3);

    /// <summary>
    /// For a trial of a fixed factor, its place in the <see cref="FactorLadder"/>. Otherwise it is negative.
    /// </summary>
    public int Rung => Code - FirstFactor;

    public bool IsMove => this == Lower || this == Higher;

    public static Pick OfRung(int rung) => new((byte)(FirstFactor + rung));

    /// <summary>The pick that is encoded in a bid. Most bids have none, and are the usual ones.</summary>
    public static Pick EncodedIn(double bid)
    {
        var bits = BitConverter.DoubleToUInt64Bits(bid);
        return (bits & MarkMask & ~CodeMask) == Signature ? new((byte)(bits & CodeMask)) : Usual;
    }

    /// <summary>
    /// A price next to a bid that says how it was picked, for a caller who reports an outcome with no ticket. It stays
    /// between the auction's floor and its value.
    /// </summary>
    public double EncodeIn(in Auction auction, double bid)
    {
        const ulong Step = MarkMask + 1;
        var bits = (BitConverter.DoubleToUInt64Bits(bid) & ~MarkMask) | Signature | Code;
        if (BitConverter.UInt64BitsToDouble(bits) < bid)
            bits += Step;
        if (BitConverter.UInt64BitsToDouble(bits) > auction.Value && bits > Step)
            bits -= Step;
        var marked = BitConverter.UInt64BitsToDouble(bits);
        return marked >= auction.Floor && marked <= auction.Value ? marked : bid;
    }
}

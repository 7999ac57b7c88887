using BidOrleans.Learning.Proof;

namespace BidOrleans.Journal;

/// <summary>A bid's part in a holdout. A token has two bytes to spare for it.</summary>
/// <param name="Arm">Which bid the auction got.</param>
/// <param name="Detail">
/// The chance of that arm, in 65,535ths. In shadow mode its top four bits are the stratum of our bid's forecast, and
/// the rest are that bid's share of the value, with 0 for no bid.
/// </param>
[ProtoContract]
internal readonly record struct ArmTag([property: ProtoMember(1)] Arm Arm, [property: ProtoMember(2)] ushort Detail)
{
    private const double Whole = ushort.MaxValue;
    private const int ShareBits = 12;
    private const int WholeValue = (1 << ShareBits) - 1;

    /// <summary>
    /// No campaign's seed is mixed in, so an auction has one arm in every campaign with the same share.
    /// </summary>
    private const long Salt = 0x486F6C646F7574;

    public double Chance => Arm == Arm.Shadow ? 1 : Detail / Whole;

    /// <summary>For a share above 0 and under 1. A larger share holds every auction that a smaller one does.</summary>
    public static ArmTag Assign(ulong auctionKey, double share)
    {
        var heldOut = (ushort)Math.Clamp(Math.Round(share * Whole), 1, Whole - 1);
        return SeededRandom.For(Salt, auctionKey).Next() < heldOut / Whole
            ? new(Arm.Holdout, heldOut)
            : new(Arm.Shaded, (ushort)(ushort.MaxValue - heldOut));
    }

    /// <summary>Our bid is rounded up, so that one which ties with the price to beat still wins.</summary>
    public static ArmTag InShadow(double value, Quote? ours)
    {
        if (ours is not { } quote)
            return new(Arm.Shadow, Detail: 0);
        var share = (int)Math.Clamp(Math.Ceiling(WholeValue * quote.Bid / value), 1, WholeValue);
        return new(Arm.Shadow, (ushort)((GapKey.StratumOf(quote.WinProbability) << ShareBits) | share));
    }

    /// <summary>In shadow mode, the bid that we would have made.</summary>
    public Quote? OurBid(double value) =>
        Detail == 0
            ? null
            : new Quote(value * (Detail & WholeValue) / WholeValue, GapKey.ChanceOf(Detail >> ShareBits));
}

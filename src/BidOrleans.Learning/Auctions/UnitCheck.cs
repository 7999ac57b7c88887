namespace BidOrleans.Learning;

/// <summary>
/// Judges whether an amount is in another unit than those beside it, as cents among dollars are. It is, if it is
/// further from the usual amount than an honest one can be. Each kind of amount has its own room, as factors.
/// </summary>
internal readonly record struct UnitCheck(double Under, double Over)
{
    /// <summary>
    /// Many values or prices together, against their running level. No hour's traffic moves that far.
    /// </summary>
    public static UnitCheck OfLevel => new(Under: 30, Over: 30);

    /// <summary>One bid that a caller has changed, against ours under it and the value over it.</summary>
    public static UnitCheck OfPlacedBid => new(Under: 50, Over: 20);

    /// <summary>One bid, against a campaign's usual one.</summary>
    public static UnitCheck OfBid => new(Under: double.PositiveInfinity, Over: 50);

    /// <summary>One second price, against its bid, where there is no floor to hold it to.</summary>
    public static UnitCheck OfSecondPrice => new(Under: 500, Over: double.PositiveInfinity);

    public double Least(double usual) => usual / Under;

    public double Greatest(double usual) => usual * Over;

    public bool IsOtherUnit(double amount, double usual) => amount < Least(usual) || amount > Greatest(usual);

    /// <summary>For amounts that are known to spread by this factor either way.</summary>
    public UnitCheck Allowing(double spread) => new(Math.Max(Under, spread), Math.Max(Over, spread));
}

using System.ComponentModel;
using System.Globalization;

namespace BidOrleans.Accounting;

/// <summary>
/// An exact amount, in a campaign's own unit, with 18 decimal places and 36 digits before the point. Sums never round,
/// so they are the same in any order.
/// </summary>
/// <remarks>
/// A <see cref="decimal"/> has too few digits: prices run from a millionth of a cent to 10^18. This is three digits in
/// base 10^18, of which only the first has a sign.
/// </remarks>
[ProtoContract]
internal readonly record struct Money(
    [property: ProtoMember(1, DataFormat = DataFormat.ZigZag), DefaultValue(0L)] long Quintillions,
    [property: ProtoMember(2), DefaultValue(0L)] long Whole,
    [property: ProtoMember(3), DefaultValue(0L)] long Fraction
)
{
    private const int Places = 18;
    private const long Base = 1_000_000_000_000_000_000;

    /// <summary>A double holds this many digits of what a person has typed.</summary>
    private const int Digits = 15;

    private static readonly long[] PowersOfTen =
    [
        .. Enumerable.Range(0, Places + 1).Select(n => (long)Math.Pow(10, n)),
    ];

    public static Money Zero => default;

    public static Money Least => new(0, 0, 1);

    /// <summary>More than can ever be spent. It stands for no limit.</summary>
    public static Money Unlimited => new(Base, 0, 0);

    public bool IsNegative => Quintillions < 0;

    /// <summary>
    /// An amount of up to 15 digits is taken as it was typed, so 0.1 is a tenth. Any other keeps all its digits.
    /// </summary>
    public static Money Of(double amount)
    {
        if (amount < 0)
            return -Of(-amount);

        var typed = Rounded(amount, out var isExact);
        if (isExact)
            return typed;

        var whole = Math.Floor(amount);
        var fraction = (amount - whole) * Base;
        var lost = Math.FusedMultiplyAdd(amount - whole, Base, -Math.Floor(fraction));
        return Carried(0, (long)whole, (long)fraction + (long)Math.Round(lost));
    }

    /// <summary>
    /// The money that a price stands for. A product is rounded to 15 digits, so a CPM of 12.3 costs 0.0123.
    /// </summary>
    public static Money OfPrice(double price, double spendPerPrice) =>
        spendPerPrice == 1 ? Of(price) : Rounded(price * spendPerPrice, out _);

    public static Money Min(Money a, Money b) => a < b ? a : b;

    public static Money Max(Money a, Money b) => a < b ? b : a;

    public static Money operator +(Money a, Money b) =>
        Carried(a.Quintillions + b.Quintillions, a.Whole + b.Whole, a.Fraction + b.Fraction);

    public static Money operator -(Money a, Money b) =>
        Carried(a.Quintillions - b.Quintillions - 1, a.Whole - b.Whole + Base - 1, a.Fraction - b.Fraction + Base);

    public static Money operator -(Money amount) => Zero - amount;

    /// <summary>A share of an amount is only as exact as a double.</summary>
    public static Money operator *(double factor, Money amount) => factor == 1 ? amount : Of(factor * (double)amount);

    public static bool operator <(Money a, Money b) => (a - b).IsNegative;

    public static bool operator >(Money a, Money b) => b < a;

    public static bool operator <=(Money a, Money b) => !(b < a);

    public static bool operator >=(Money a, Money b) => !(a < b);

    /// <summary>For forecasts. The last digit may be out.</summary>
    public static explicit operator double(Money amount) =>
        amount.IsNegative ? -(double)-amount : (amount.Quintillions * 1e18) + amount.Whole + (amount.Fraction * 1e-18);

    /// <summary>For users: the nearest double, which prints as the amount itself if that has few digits.</summary>
    public double ToNumber() => double.Parse(ToString(), CultureInfo.InvariantCulture);

    public override string ToString() =>
        IsNegative
            ? $"-{-this}"
            : string.Create(CultureInfo.InvariantCulture, $"{((Int128)Quintillions * Base) + Whole}.{Fraction:D18}")
                .TrimEnd('0')
                .TrimEnd('.');

    private static Money Rounded(double amount, out bool isExact)
    {
        if (!(amount >= 0))
            throw new ArgumentOutOfRangeException(nameof(amount), amount, "This is no amount of money.");
        if (amount >= PowersOfTen[Digits])
        {
            isExact = Math.Floor(amount) == amount;
            var (quintillions, units) = Int128.DivRem(Int128.Min((Int128)amount, (Int128)Base * Base), Base);
            return new((long)quintillions, (long)units, 0);
        }

        var places = Places;
        while (amount * PowersOfTen[places] >= PowersOfTen[Digits])
            places--;
        var digits = Math.Round(amount * PowersOfTen[places]);
        isExact = digits / PowersOfTen[places] == amount;
        var (whole, rest) = Math.DivRem((long)digits, PowersOfTen[places]);
        return new(0, whole, rest * PowersOfTen[Places - places]);
    }

    private static Money Carried(long quintillions, long whole, long fraction)
    {
        if (fraction >= Base)
            (whole, fraction) = (whole + 1, fraction - Base);
        return whole >= Base ? new(quintillions + 1, whole - Base, fraction) : new(quintillions, whole, fraction);
    }
}

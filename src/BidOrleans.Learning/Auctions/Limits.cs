namespace BidOrleans.Learning;

/// <summary>The bounds on what an auction may hold.</summary>
internal static class Limits
{
    public const double MaxPrice = 1e18;
    public const double MaxNumber = 1e100;
    public const double MaxWeight = 1e6;
    public const int MaxFeatures = 1024;

    public static bool IsPrice(double price) => price is >= 0 and <= MaxPrice;

    public static void CheckPrice(string field, double price)
    {
        if (!IsPrice(price))
            throw new InvalidInputException(field, $"must be a finite price from 0 to {MaxPrice:0e0}, not {price}");
    }
}

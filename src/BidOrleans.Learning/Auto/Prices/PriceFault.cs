namespace BidOrleans.Learning.Auto.Prices;

/// <summary>The likely reason why reported prices cannot be believed.</summary>
internal enum PriceFault
{
    None,
    TooHigh,
    TooLow,
    Zero,
    Rounded,
    Echo,
}

internal static class PriceFaults
{
    /// <summary>Names are stored only as hashes, so a warning can name a feature only by guessing it.</summary>
    private static readonly string[] UsualSources = ["exchange", "ssp", "seller", "publisher", "source"];

    public static string Warning(this PriceFault fault) =>
        $"Reported prices are being ignored, because {fault.Cause()}. The campaign learns from wins and losses alone, "
        + "and will use prices again when they mend.";

    /// <summary>A warning about the auctions that have one category.</summary>
    public static string Warning(this PriceFault fault, ulong category)
    {
        var name = Array.Find(UsualSources, name => Feature.Numeric(name, 0).Field == TermKey.Field(category));
        var source = name is null
            ? "one value of a feature, such as one exchange"
            : $"one value of the feature '{name}'";
        return $"Reported prices are being ignored for {source}, because {fault.Cause()}. "
            + "They will be used again when they mend.";
    }

    private static string Cause(this PriceFault fault) =>
        fault switch
        {
            PriceFault.TooHigh => "they are too high for the bids that win; check their unit and currency",
            PriceFault.TooLow => "they are too low for the bids that lose; check their unit and currency",
            PriceFault.Zero => "they are always 0; leave minToWin out when the exchange gives none",
            PriceFault.Rounded => "they are rounded so coarsely that they contradict their outcomes; send them in full",
            PriceFault.Echo =>
                "they repeat our own bid; send the least bid that would have won, and not the price paid",
            _ => throw new ArgumentOutOfRangeException(nameof(fault)),
        };
}

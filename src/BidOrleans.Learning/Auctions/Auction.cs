namespace BidOrleans.Learning;

/// <summary>What is known before bidding.</summary>
/// <param name="Value">What winning is worth.</param>
/// <param name="Floor">The least bid that the seller takes.</param>
/// <param name="Features">The context. Leave a missing feature out.</param>
public readonly record struct Auction(double Value, double Floor, ReadOnlyMemory<Feature> Features)
{
    /// <summary>An auction with the features in an array or a collection expression.</summary>
    public Auction(double value, double floor, Feature[] features)
        : this(value, floor, features.AsMemory()) { }

    internal bool IsWorthABid => Value > Floor;

    internal void Validate()
    {
        Limits.CheckPrice("value", Value);
        Limits.CheckPrice("floor", Floor);
        if (Features.Length > Limits.MaxFeatures)
            throw new InvalidInputException("features", $"must be a list of at most {Limits.MaxFeatures}");
    }
}

using BidOrleans.Learning;

namespace BidOrleans;

/// <summary>A share of a campaign's auctions that gets the caller's own bid, to measure what shading earns.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.holdout")]
public sealed record Holdout
{
    /// <summary>
    /// From 0 to 1. The auctions are chosen by their ids. A share of 1 is shadow mode, in which no bid is shaded.
    /// </summary>
    [Id(0)]
    public required double Share { get; init; }

    /// <summary>
    /// The share of the value that stands for the caller's bid, in an auction with no <c>baselineBid</c>. With neither,
    /// the auction is shaded and is in no arm; in shadow mode it gets no bid.
    /// </summary>
    [Id(1)]
    public double? Factor { get; init; }

    internal bool IsShadow => Share == 1;

    internal void Validate()
    {
        if (Share is not (>= 0 and <= 1))
            throw new InvalidInputException("holdout.share", "must be from 0 to 1");
        if (Factor is not (null or (> 0 and <= 1)))
            throw new InvalidInputException("holdout.factor", "must be above 0 and at most 1");
    }
}

using BidOrleans.Learning.Numerics;

namespace BidOrleans.Messages;

/// <summary>
/// How a member's outcomes agree with its market's. Each kind of fault has its evidence, which is a <see cref="Cusum"/> of
/// log-likelihood ratios.
/// </summary>
[GenerateSerializer, Immutable, Alias("bidorleans.market-agreement")]
internal sealed record MarketAgreement
{
    [Id(0)]
    public Suspicion NeverWins { get; init; }

    [Id(1)]
    public Suspicion OtherUnit { get; init; }

    /// <summary>It disagrees, and some other member does not.</summary>
    [Id(2)]
    public bool IsLeftOut { get; init; }
}

/// <summary>The evidence of one kind of fault, and whether the fault has been found.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.suspicion")]
internal readonly record struct Suspicion([property: Id(0)] double Evidence, [property: Id(1)] bool IsFound)
{
    private const float Proof = 16;

    public Suspicion With(double more)
    {
        var next = new Cusum((float)Evidence, IsFound).With(more, threshold: Proof, cap: Proof);
        return new(next.Evidence, next.IsRaised);
    }
}

/// <summary>What a member's outcomes are held to.</summary>
/// <param name="Prices">The market's.</param>
/// <param name="Wins">How many wins its model has learned from.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.market-norm")]
internal sealed record MarketNorm([property: Id(0)] PriceLevel Prices, [property: Id(1)] long Wins);

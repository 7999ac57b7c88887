using BidOrleans.Learning;

namespace BidOrleans.Messages;

/// <summary>
/// Roughly what a market's prices are: the running moments of the logarithms of its prices and winning bids.
/// </summary>
[GenerateSerializer, Immutable, Alias("bidorleans.price-level")]
internal sealed record PriceLevel
{
    private const int Fewest = 30;
    private const int Memory = 20_000;

    /// <summary>An honest price may be this many deviations from the mean.</summary>
    private const double Deviations = 3.5;

    [Id(0)]
    public double Count { get; init; }

    [Id(1)]
    public double Mean { get; init; }

    [Id(2)]
    public double Variance { get; init; }

    public PriceLevel With(ReadOnlySpan<Observation> outcomes)
    {
        var (count, mean, variance) = (Count, Mean, Variance);
        foreach (ref readonly var outcome in outcomes)
        {
            if (outcome.WithoutContradiction().Upper is not (> 0 and < double.PositiveInfinity and var price))
                continue;
            count = Math.Min(Memory, count + 1);
            var distance = Math.Log(price) - mean;
            mean += distance / count;
            variance = (1 - (1 / count)) * (variance + (distance * distance / count));
        }

        return new()
        {
            Count = count,
            Mean = mean,
            Variance = variance,
        };
    }

    /// <summary>The least and the greatest price that could be in this market's unit.</summary>
    public (double Least, double Greatest) Bounds()
    {
        var check = UnitCheck.OfLevel.Allowing(Math.Exp(Deviations * Math.Sqrt(Variance)));
        return Count < Fewest
            ? (0, double.PositiveInfinity)
            : (check.Least(Math.Exp(Mean)), check.Greatest(Math.Exp(Mean)));
    }
}

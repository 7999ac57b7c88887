namespace BidOrleans.Learning.Auto.Training;

/// <summary>An outcome, and what a regression made of its auction beforehand.</summary>
internal readonly ref struct Example(
    in Observation outcome,
    FeatureEncoder encoder,
    in Forecast forecast,
    in Belief terms,
    ReadOnlySpan<float> numbers
)
{
    public readonly ref readonly Observation Outcome = ref outcome;
    public readonly ref readonly Forecast Forecast = ref forecast;

    /// <summary>The sum of the terms' rows.</summary>
    public readonly ref readonly Belief Terms = ref terms;
    public readonly ReadOnlySpan<float> Numbers = numbers;
    public readonly double Unit = encoder.Unit;

    /// <summary>By how much <see cref="CaseControlSampling"/> has raised the log-odds of a win.</summary>
    public double LogOddsRise { get; init; }
}

/// <summary>Whether the price is at most a bound, as a regression sees it.</summary>
/// <param name="Z">The bound's distance from the location.</param>
/// <param name="Point">The noise's shape there.</param>
/// <param name="Smooth">The chance for a price that is on the smooth curve.</param>
/// <param name="Under">The chance of an atom under every bound.</param>
/// <param name="Above">The chance of an atom above every bound. A regression has at most one of the two.</param>
internal readonly record struct BernoulliTrial(
    double Z,
    NoiseShape.Point Point,
    double Smooth,
    double Under,
    double Above
)
{
    public double Chance => Under + ((1 - Under - Above) * Smooth);

    /// <summary>The derivative of the chance's log-odds in those of <see cref="Smooth"/>.</summary>
    public double ByLevel => Above > 0 ? (1 - Smooth) / (1 - Chance) : Smooth / Chance;

    /// <summary>Its derivative in those of the atom.</summary>
    public double ByAtom => Above > 0 ? -Above / (1 - Chance) : Under / Chance;
}

namespace BidOrleans.Learning.Noise;

/// <summary>A named noise distribution with mean 0 and standard deviation 1.</summary>
internal abstract class NoiseFamily : NoiseDistribution
{
    private static readonly NoiseFamily[] All =
    [
        new NormalNoise(),
        new LogisticNoise(),
        new LaplaceNoise(),
        new UniformNoise(),
        new ExponentialNoise(),
        new GumbelNoise(),
    ];

    public static IReadOnlyCollection<string> Names { get; } = [.. All.Select(family => family.Name)];

    public abstract string Name { get; }

    public static NoiseFamily Named(string name) =>
        Array.Find(All, family => family.Name == name)
        ?? throw new InvalidDataException($"There is no noise family '{name}'.");

    /// <summary>log(1 − F). Families that are not symmetric override it.</summary>
    public virtual double LogSurvival(double u) => LogCdf(-u);

    public abstract double Quantile(double probability);
}

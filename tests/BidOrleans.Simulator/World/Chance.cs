using MathNet.Numerics.Distributions;

namespace BidOrleans.Simulator.World;

internal static class Chance
{
    public static bool Happens(this Random random, double chance) => random.NextDouble() < chance;

    public static double Between(this Random random, double low, double high) =>
        double.Lerp(low, high, random.NextDouble());

    /// <summary>Each tenfold stretch is as likely as any other.</summary>
    public static double OnLogScale(this Random random, double low, double high) =>
        Math.Exp(random.Between(Math.Log(low), Math.Log(high)));

    public static double Bell(this Random random) => Normal.Sample(random, mean: 0, stddev: 1);

    public static T OneOf<T>(this Random random, params T[] choices) => choices[random.Next(choices.Length)];
}

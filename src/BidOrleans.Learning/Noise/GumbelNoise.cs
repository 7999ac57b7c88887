using BidOrleans.Learning.Numerics;
using MathNet.Numerics;

namespace BidOrleans.Learning.Noise;

/// <summary>The distribution of a maximum, as the highest competing bid is.</summary>
internal sealed class GumbelNoise : NoiseFamily
{
    private static readonly double Rate = Math.PI / Math.Sqrt(6);

    public override string Name => "gumbel";

    public override double LogCdf(double u) => -Math.Exp(-Reduced(u));

    public override double LogSurvival(double u) => Reduced(u) > 40 ? -Reduced(u) : StableMath.Log1MinusExp(LogCdf(u));

    public override double LogDensity(double u) => Math.Log(Rate) - Reduced(u) + LogCdf(u);

    public override double CdfOverDensity(double u) => Math.Exp(Reduced(u)) / Rate;

    public override double Quantile(double probability) =>
        (-Math.Log(-Math.Log(probability)) - Constants.EulerMascheroni) / Rate;

    private static double Reduced(double u) => (Rate * u) + Constants.EulerMascheroni;
}

using BidOrleans.Learning.Numerics;

namespace BidOrleans.Learning.Noise;

internal sealed class ExponentialNoise : NoiseFamily
{
    public override string Name => "exponential";

    public override double Lowest => -1;

    public override double Cdf(double u) => -StableMath.ExpM1(LogSurvival(u));

    public override double LogCdf(double u) => StableMath.Log1MinusExp(LogSurvival(u));

    public override double LogSurvival(double u) => Math.Min(0, -(u + 1));

    public override double LogDensity(double u) => u >= -1 ? -(u + 1) : double.NegativeInfinity;

    public override double CdfOverDensity(double u) => StableMath.ExpM1(u + 1);

    public override double Quantile(double probability) => -StableMath.Log1P(-probability) - 1;
}

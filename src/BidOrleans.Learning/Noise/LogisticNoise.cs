using BidOrleans.Learning.Numerics;

namespace BidOrleans.Learning.Noise;

internal sealed class LogisticNoise : NoiseFamily
{
    private static readonly double Rate = Math.PI / Math.Sqrt(3);

    public override string Name => "logistic";

    public override double Cdf(double u) => StableMath.Sigmoid(Rate * u);

    public override double LogCdf(double u) => -StableMath.Softplus(-Rate * u);

    public override double LogDensity(double u) => Math.Log(Rate) + LogCdf(u) + LogCdf(-u);

    public override double CdfOverDensity(double u) => (1 + Math.Exp(Rate * u)) / Rate;

    public override double Quantile(double probability) => StableMath.Logit(probability) / Rate;
}

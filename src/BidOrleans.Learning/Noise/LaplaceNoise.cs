using BidOrleans.Learning.Numerics;
using MathNet.Numerics;

namespace BidOrleans.Learning.Noise;

internal sealed class LaplaceNoise : NoiseFamily
{
    private const double Rate = Constants.Sqrt2;

    public override string Name => "laplace";

    public override double Cdf(double u) => u < 0 ? Math.Exp(Rate * u) / 2 : 1 - (Math.Exp(-Rate * u) / 2);

    public override double LogCdf(double u) =>
        u < 0 ? (Rate * u) - Constants.Ln2 : StableMath.Log1P(-Math.Exp(-Rate * u) / 2);

    public override double LogDensity(double u) => Math.Log(Rate / 2) - (Rate * Math.Abs(u));

    public override double CdfOverDensity(double u) => u < 0 ? 1 / Rate : ((2 * Math.Exp(Rate * u)) - 1) / Rate;

    public override double Quantile(double probability) =>
        (probability < 0.5 ? Math.Log(2 * probability) : -Math.Log(2 * (1 - probability))) / Rate;
}

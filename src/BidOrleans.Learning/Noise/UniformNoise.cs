using BidOrleans.Learning.Numerics;
using MathNet.Numerics;

namespace BidOrleans.Learning.Noise;

internal sealed class UniformNoise : NoiseFamily
{
    private const double Edge = Constants.Sqrt3;

    public override string Name => "uniform";

    public override double Lowest => -Edge;

    public override double Highest => Edge;

    public override double Cdf(double u) => Math.Clamp((u + Edge) / (2 * Edge), 0, 1);

    public override double LogCdf(double u) => u > 0 ? StableMath.Log1P(-Cdf(-u)) : Math.Log(Cdf(u));

    public override double LogDensity(double u) => Math.Abs(u) <= Edge ? -Math.Log(2 * Edge) : double.NegativeInfinity;

    public override double CdfOverDensity(double u) => u + Edge;

    public override double Quantile(double probability) => Edge * ((2 * probability) - 1);
}

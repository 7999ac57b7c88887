using BidOrleans.Learning.Numerics;
using MathNet.Numerics;

namespace BidOrleans.Learning.Noise;

internal sealed class NormalNoise : NoiseFamily
{
    private const double FarTail = -20;

    public override string Name => "normal";

    public override double Cdf(double u) => SpecialFunctions.Erfc(-u / Constants.Sqrt2) / 2;

    public override double LogCdf(double u) =>
        u switch
        {
            > 0 => StableMath.Log1P(-Cdf(-u)),
            > FarTail => Math.Log(Cdf(u)),
            _ => LogDensity(u) + Math.Log(MillsRatio(-u)),
        };

    public override double LogDensity(double u) => (-u * u / 2) - Constants.LogSqrt2Pi;

    public override double CdfOverDensity(double u) => u > FarTail ? Cdf(u) * Math.Exp(-LogDensity(u)) : MillsRatio(-u);

    public override double Quantile(double probability) =>
        MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, probability);

    // Laplace's continued fraction, which ten terms take to full precision past 20.
    private static double MillsRatio(double x)
    {
        var denominator = x;
        for (var k = 10; k > 0; k--)
            denominator = x + (k / denominator);
        return 1 / denominator;
    }
}

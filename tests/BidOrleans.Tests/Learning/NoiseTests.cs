using BidOrleans.Learning.Noise;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace BidOrleans.Tests.Learning;

public class NoiseTests
{
    public static TheoryData<string> Families => [.. NoiseFamily.Names];

    [Theory, MemberData(nameof(Families))]
    public void A_family_has_mean_zero_and_deviation_one(string name)
    {
        var noise = NoiseFamily.Named(name);
        double Moment(int power) =>
            Integrate.OnClosedInterval(
                u => Math.Pow(u, power) * Math.Exp(noise.LogDensity(u)),
                Math.Max(-30, noise.Lowest),
                0
            )
            + Integrate.OnClosedInterval(
                u => Math.Pow(u, power) * Math.Exp(noise.LogDensity(u)),
                0,
                Math.Min(30, noise.Highest)
            );

        Assert.Equal([1, 0, 1], [Moment(0), Moment(1), Moment(2)], (expected, actual) =>
            Math.Abs(expected - actual) < 1e-6
        );
    }

    [Theory, MemberData(nameof(Families))]
    public void Quantile_cdf_and_survival_agree(string name)
    {
        var noise = NoiseFamily.Named(name);
        Assert.All([1e-6, 0.01, 0.3, 0.5, 0.8, 1 - 1e-6], p =>
        {
            Assert.Equal(Math.Log(p), noise.LogCdf(noise.Quantile(p)), 1e-8);
            Assert.Equal(Math.Log(1 - p), noise.LogSurvival(noise.Quantile(p)), 1e-8);
            Assert.Equal(p, noise.Cdf(noise.Quantile(p)), 1e-12);
        });
    }

    // The normal's values are from mpmath; the others follow from each tail's closed form.
    [Theory]
    [InlineData("normal", -40, -804.6084420137538)]
    [InlineData("normal", -10, -53.23128515051247)]
    [InlineData("normal", 10, -7.619853024160526e-24)]
    [InlineData("logistic", -1000, -1813.7993642342178)]
    [InlineData("laplace", -1000, -1414.906709553655)]
    public void The_log_cdf_keeps_its_digits_in_the_tails(string name, double u, double expected) =>
        Assert.Equal(1, NoiseFamily.Named(name).LogCdf(u) / expected, 1e-11);

    [Fact]
    public void The_edges_of_a_support_and_the_far_tail_are_exact()
    {
        Assert.Equal(-40 * Math.Log(2), NoiseFamily.Named("exponential").LogCdf(-1 + Math.Pow(2, -40)), 1e-9);
        Assert.Equal(double.NegativeInfinity, NoiseFamily.Named("exponential").LogCdf(-1));
        Assert.Equal(
            (0, double.NegativeInfinity),
            (NoiseFamily.Named("uniform").LogCdf(2), NoiseFamily.Named("uniform").LogSurvival(2))
        );
        Assert.Equal(
            -((1000 * Math.PI / Math.Sqrt(6)) + Constants.EulerMascheroni),
            NoiseFamily.Named("gumbel").LogSurvival(1000),
            1e-9
        );
    }

    [Theory, MemberData(nameof(Families))]
    public void The_table_agrees_with_root_finding(string name) => AssertTable(NoiseFamily.Named(name));

    [Fact]
    public void The_table_of_an_estimated_density_agrees_with_root_finding() =>
        AssertTable(LogConcaveEstimator.Fit([.. Gamma.Samples(new Random(1), 3, 1).Take(2000)]));

    [Theory, MemberData(nameof(Families))]
    public void No_bid_on_a_fine_grid_beats_the_clairvoyant(string name)
    {
        var noise = NoiseFamily.Named(name);
        foreach (
            var (value, floor, mean) in ((double, double, double)[])
                [(1, 0, 0.4), (1, 0.7, 0.4), (0.3, 0, 0.4), (5, 0, 0.2), (0.5, 0, -1)]
        )
        {
            double Surplus(double bid) => (value - bid) * noise.Cdf((bid - mean) / 0.1);
            var best = noise.ClairvoyantBid(value, floor, mean, 0.1);

            Assert.InRange(best, floor, value);
            Assert.True(Generate.LinearSpaced(5000, floor, value).Max(Surplus) <= Surplus(best) + 1e-8);
        }
    }

    private static void AssertTable(NoiseDistribution noise) =>
        Assert.All(Generate.LinearSpaced(3001, -15, 25).Select(Math.Sinh), w =>
        {
            var exact = noise.InverseVirtualValue(w);
            Assert.Equal(exact, noise.Table.Inverse(w, out var cdf), 1e-6);
            Assert.Equal(noise.Cdf(exact), cdf, 1e-6);
        });
}

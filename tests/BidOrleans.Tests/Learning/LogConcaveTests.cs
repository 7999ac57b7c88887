using System.Text.Json;
using BidOrleans.Learning.Noise;
using CsCheck;
using MathNet.Numerics;

namespace BidOrleans.Tests.Learning;

public class LogConcaveTests
{
    private static readonly Reference[] References = JsonSerializer.Deserialize<Reference[]>(
        File.ReadAllText(Machine.DataFile("log-concave.json")),
        JsonSerializerOptions.Web
    )!;

    public static TheoryData<string> Cases => [.. References.Select(reference => reference.Name)];

    [Theory, MemberData(nameof(Cases))]
    public void The_cdf_agrees_with_logcondens(string name)
    {
        var reference = References.Single(candidate => candidate.Name == name);

        var density = LogConcaveEstimator.Fit(reference.Sample);

        Assert.Equal(reference.Cdf, reference.At.Select(density.Cdf), (expected, actual) =>
            Math.Abs(expected - actual) < 1e-4
        );
    }

    [Fact]
    public void A_fit_is_concave_with_mass_one_and_the_samples_mean_and_stays_near_the_empirical_cdf_at_its_knots()
    {
        foreach (var (seed, count, skew) in Gen.Select(Gen.Int, Gen.Int[2, 300], Gen.Double[0.1, 2]).Cases(100))
        {
            var sample = MathNet
                .Numerics.Distributions.LogNormal.Samples(new Random(seed), 0, skew)
                .Take(count)
                .ToArray();
            var density = LogConcaveEstimator.Fit(sample);
            var knots = density.Knots;
            var logs = density.LogDensities;
            var slopes = knots.Skip(1).Select((knot, k) => (logs[k + 1] - logs[k]) / (knot - knots[k])).ToArray();
            var mean = knots
                .Zip(knots.Skip(1), (from, to) =>
                    Integrate.GaussLegendre(u => u * Math.Exp(density.LogDensity(u)), from, to)
                )
                .Sum();

            Assert.Equal(1, density.TotalMass, 1e-7);
            Assert.Equal(1, mean / sample.Average(), 1e-6);
            Assert.All(slopes.Zip(slopes.Skip(1)), pair => Assert.True(pair.Second <= pair.First + 1e-6));
            Assert.All(knots, knot =>
                Assert.InRange(
                    (sample.Count(point => point <= knot) / (double)count) - density.Cdf(knot),
                    -1e-6,
                    (1.0 / count) + 1e-6
                )
            );
        }
    }

    [Fact]
    public void A_weight_counts_as_that_many_ties()
    {
        var tied = LogConcaveEstimator.Fit([0, 1, 1, 1, 1, 2, 2, 5]);
        var weighted = LogConcaveEstimator.Fit([5, 2, 1, 0, 9], [1, 2, 4, 1, 0]);

        Assert.All([0.5, 1.0, 3.0], point => Assert.Equal(tied.Cdf(point), weighted.Cdf(point), 1e-9));
    }

    [Fact]
    public void Two_points_give_the_uniform_density() =>
        Assert.Equal(0.25, LogConcaveEstimator.Fit([2, 6]).Cdf(3), 1e-9);

    [Fact]
    public void One_point_is_refused() => Assert.Throws<ArithmeticException>(() => LogConcaveEstimator.Fit([3, 3, 3]));

    private sealed record Reference(string Name, double[] Sample, double[] At, double[] Cdf);
}

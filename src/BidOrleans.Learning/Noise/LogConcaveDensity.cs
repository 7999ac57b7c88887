using System.Diagnostics.CodeAnalysis;

namespace BidOrleans.Learning.Noise;

/// <summary>A density whose logarithm is concave and linear between knots, and that is 0 outside them.</summary>
[ProtoContract(SkipConstructor = true)]
internal sealed class LogConcaveDensity : NoiseDistribution
{
    private double[] massBefore;

    public LogConcaveDensity(double[] knots, double[] logDensities)
    {
        Knots = knots;
        LogDensities = logDensities;
        Integrate();
    }

    [ProtoMember(1)]
    public double[] Knots { get; }

    [ProtoMember(2)]
    public double[] LogDensities { get; }

    public double TotalMass => massBefore[^1];

    public override double Lowest => Knots[0];

    public override double Highest => Knots[^1];

    [ProtoAfterDeserialization]
    public void Restore()
    {
        StoredModel.Require(
            Knots is { Length: >= 2 } && Knots.Length == LogDensities?.Length && Knots.SequenceEqual(Knots.Order()),
            "noise"
        );
        Integrate();
        StoredModel.Require(double.IsFinite(TotalMass), "noise");
    }

    public override double Cdf(double u)
    {
        if (!(u > Lowest && u < Highest))
            return u >= Highest ? 1 : 0;
        var k = Segment(u);
        return Math.Min(1, massBefore[k] + ((u - Knots[k]) * ExpIntegrals.Mass(LogDensities[k], Interpolate(k, u))));
    }

    public override double LogCdf(double u) => Math.Log(Cdf(u));

    public override double LogDensity(double u) =>
        u >= Lowest && u <= Highest ? Interpolate(Segment(u), u) : double.NegativeInfinity;

    public override double CdfOverDensity(double u)
    {
        var k = Segment(u);
        var here = Interpolate(k, u);
        return Math.Exp(Math.Log(massBefore[k]) - here)
            + ((u - Knots[k]) * ExpIntegrals.Mass(LogDensities[k] - here, 0));
    }

    /// <summary>The distribution of this variable divided by <paramref name="scale"/>.</summary>
    public LogConcaveDensity InUnitsOf(double scale) =>
        new([.. Knots.Select(knot => knot / scale)], [.. LogDensities.Select(log => log + Math.Log(scale))]);

    [MemberNotNull(nameof(massBefore))]
    private void Integrate()
    {
        massBefore = new double[Knots.Length];
        for (var k = 1; k < Knots.Length; k++)
        {
            massBefore[k] =
                massBefore[k - 1]
                + ((Knots[k] - Knots[k - 1]) * ExpIntegrals.Mass(LogDensities[k - 1], LogDensities[k]));
        }
    }

    private int Segment(double u)
    {
        var found = Array.BinarySearch(Knots, u);
        return Math.Clamp(found < 0 ? ~found - 1 : found, 0, Knots.Length - 2);
    }

    private double Interpolate(int k, double u) =>
        LogDensities[k] + ((LogDensities[k + 1] - LogDensities[k]) * (u - Knots[k]) / (Knots[k + 1] - Knots[k]));
}

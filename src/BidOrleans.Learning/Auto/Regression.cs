using BidOrleans.Learning.Numerics;

namespace BidOrleans.Learning.Auto;

/// <summary>
/// A smooth expert: on its axis, the price is a location plus a spread times noise of a learned shape. Each row adds to
/// three heads: the location, the log of the spread, and the log-odds that no rival clears the floor.
/// Its weights are the shape's log slopes, then four numbers a row.
/// </summary>
internal sealed record Regression(PriceAxis Axis, double[] Weights, RegressionPrior Prior)
{
    public const int Location = 0;
    public const int LogSpread = 1;
    public const int Atom = 2;
    public const int Heads = 4;
    public const int ShapeWidth = 8;
    public const double MaxLogSpread = 12;

    /// <summary>The precision of the prior that neighbouring log slopes of the shape are equal.</summary>
    private const double LeastStiffness = 5;

    /// <summary>That precision rises with the mean leverage, since residuals that the weights have fitted say little of the noise's shape.</summary>
    private const double StiffnessPerLeverage = 500;

    /// <summary>The share of its prior variance by which a weight may have drifted.</summary>
    private const double DriftVariance = 0.1;

    /// <summary>A step that gains less log-likelihood than this for each outcome is not worth another.</summary>
    private const double Slack = 2e-6;

    /// <summary>Fits on all the observations, from <paramref name="previous"/> where there is one, and learns the priors' widths.</summary>
    public static Regression Fit(
        PriceAxis axis,
        Basis basis,
        ReadOnlyMemory<Observation> observations,
        (Regression Regression, Basis Basis)? previous
    )
    {
        var prior = previous?.Regression.Prior ?? RegressionPrior.Initial;
        var variances = prior.Variances(axis, basis);
        var loss = LossOn(axis, basis, observations, variances);
        var centre = new double[variances.Length];
        (centre[ShapeWidth + Location], centre[ShapeWidth + LogSpread], centre[ShapeWidth + Atom]) = (
            loss.Centre,
            Math.Log(0.3),
            -2
        );
        var start = previous is var (regression, oldBasis) ? regression.Carry(oldBasis, basis) : centre;
        if (previous is not null)
            loss.Relevel(start);

        // Small fits are cheap, and start furthest from their answer. From wins alone the spread trades off against every
        // location, along a valley whose floor is reached only by many small steps.
        var evaluations = previous is null
            ? 60
            : Math.Clamp(160_000 / observations.Length, basis.SeesPrices ? 10 : 30, 60);
        var (weights, information) = Maximize(
            loss,
            observations.Length,
            start,
            centre,
            variances,
            evaluations,
            basis.SeesPrices ? Slack : 0
        );
        return new(axis, weights, prior.Learn(axis, basis, weights, information));
    }

    public static Regression Read(BinaryReader reader) =>
        new((PriceAxis)reader.ReadByte(), reader.ReadArray<double>(), RegressionPrior.Read(reader));

    public void Write(BinaryWriter writer)
    {
        writer.Write((byte)Axis);
        writer.WriteArray(Weights);
        Prior.Write(writer);
    }

    /// <summary>Each row's prior deviation over all its heads. Log-odds count a third, as their initial deviations are three times as wide.</summary>
    public IEnumerable<double> Deviations(Basis basis) =>
        Prior
            .Variances(Axis, basis)
            .Skip(ShapeWidth)
            .Chunk(Heads)
            .Select(variances => Math.Sqrt(variances[Location] + variances[LogSpread] + (variances[Atom] / 9)));

    /// <summary>This regression, moved as far as some recent observations call for.</summary>
    public Regression Adapt(Basis basis, ReadOnlyMemory<Observation> recent)
    {
        var variances = Array.ConvertAll(Prior.Variances(Axis, basis), variance => variance * DriftVariance);
        var centre = Weights;
        Array.Resize(ref centre, variances.Length);
        return this with
        {
            Weights = Maximize(
                LossOn(Axis, basis, recent, variances),
                recent.Length,
                centre,
                centre,
                variances,
                evaluations: 8,
                Slack
            ).Weights,
        };
    }

    private static RegressionLoss LossOn(
        PriceAxis axis,
        Basis basis,
        ReadOnlyMemory<Observation> observations,
        double[] variances
    )
    {
        bool[] used =
        [
            .. Enumerable.Range(0, basis.Vocabulary.Count).Select(row => variances[ShapeWidth + (Heads * row)] > 0),
        ];
        return new(new(basis.Vocabulary, observations, used), axis, basis.Unit);
    }

    /// <summary>The posterior mode under normal priors. A weight whose prior variance is 0 stays at its centre.</summary>
    private static (double[] Weights, double[] Information) Maximize(
        RegressionLoss loss,
        int count,
        double[] start,
        double[] centre,
        double[] variances,
        int evaluations,
        double slack
    )
    {
        var precisions = Array.ConvertAll(variances, variance => variance > 0 ? 1 / variance : 0);
        start = [.. start.Select((weight, j) => variances[j] > 0 ? weight : centre[j])];
        var information = new double[start.Length];
        loss.Evaluate(start, new double[start.Length], information);
        var stiffness = LeastStiffness + (StiffnessPerLeverage * loss.AllowForLeverage(information, precisions));
        information.AsSpan(0, NoiseShape.Knots).Fill((2 * stiffness) + (0.2 * count));
        var curvature = information.Select((known, j) => known + precisions[j] + 1e-9).ToArray();
        return (Lbfgs.Minimize(Posterior, start, curvature, evaluations, 0.01 + (slack * count)), information);

        double Posterior(double[] weights, double[] gradient)
        {
            var value = loss.Evaluate(weights, gradient);
            for (var j = 0; j < weights.Length; j++)
            {
                var pull = (weights[j] - centre[j]) * precisions[j];
                value += pull * (weights[j] - centre[j]) / 2;
                gradient[j] = precisions[j] > 0 ? gradient[j] + pull : 0;
            }

            for (var k = 1; k < NoiseShape.Knots; k++)
            {
                var kink = weights[k] - centre[k] - (weights[k - 1] - centre[k - 1]);
                value += stiffness * kink * kink / 2;
                gradient[k] += stiffness * kink;
                gradient[k - 1] -= stiffness * kink;
            }

            // A flatter shape and a smaller spread are the same curve, so the middle slopes are held to 1 on average. Left free,
            // the two slide together until all the knots lie within a spike on the prices that the weights pass through.
            var level =
                (weights[NoiseShape.Middle - 1] + weights[NoiseShape.Middle] + weights[NoiseShape.Middle + 1]) / 3;
            foreach (ref var slope in gradient.AsSpan(NoiseShape.Middle - 1, 3))
                slope += count * level / 3;
            return value + (count * level * level / 2);
        }
    }

    /// <summary>The weights, in the rows and the price unit of another basis.</summary>
    private double[] Carry(Basis from, Basis to)
    {
        var carried = new double[ShapeWidth + (Heads * to.Vocabulary.Count)];
        Weights.AsSpan(0, ShapeWidth).CopyTo(carried);
        var ratio = from.Unit / to.Unit;
        for (var row = 0; row < to.Vocabulary.Count; row++)
        {
            var (old, at) = (
                ShapeWidth + (Heads * from.Vocabulary.Find(to.Vocabulary.Keys[row])),
                ShapeWidth + (Heads * row)
            );
            if (old < ShapeWidth || old >= Weights.Length)
                continue;
            Weights.AsSpan(old, Heads).CopyTo(carried.AsSpan(at));
            carried[at + Location] *= Axis == PriceAxis.Linear ? ratio : 1;
        }

        carried[ShapeWidth + (Axis == PriceAxis.Linear ? LogSpread : Location)] += Math.Log(ratio);
        return carried;
    }
}

using System.Runtime.CompilerServices;
using static BidOrleans.Learning.Auto.Regressions.Regression;
using static BidOrleans.Learning.Auto.Training.KalmanStep;

namespace BidOrleans.Learning.Auto.Training;

/// <summary>
/// Learns one regression, an outcome at a time. It updates the <see cref="SharedWeights"/>, and writes what the outcome
/// says of the terms' own weights into a <see cref="HeadStep"/>. Below, z is the price's distance from the location in
/// the units of the <see cref="NoiseShape"/>, and the level is the log-odds g(z).
/// </summary>
[SkipLocalsInit]
[ProtoContract]
internal sealed class RegressionTrainer
{
    private const double MaxZ = 30;
    private const double MaxSpreadScore = 10;

    // The Fisher information of one price about its location, in units of z, and about its log spread. They start as
    // for normal noise, and follow the squared scores at this rate.
    private const double InformationRate = 0.002;

    [ProtoMember(1)]
    private double locationInformation = 1 / (NoiseShape.PerDeviation * NoiseShape.PerDeviation);

    [ProtoMember(2)]
    private double spreadInformation = 2;

    [ProtoMember(3)]
    private LevelVolatility volatility;

    [ProtoMember(4)]
    private SharedWeights shared = new();
    private Regression regression = null!;

    public Regression Regression => regression;

    /// <summary>The variance of the log spread, which is how little is known of the win curve's steepness.</summary>
    public double SteepnessVariance => shared.Covariance[LogSpread, LogSpread];

    /// <inheritdoc cref="LevelVolatility.Memory"/>
    public double Memory => volatility.Memory;

    private PriceAxis Axis => regression.Axis;

    /// <summary>A trainer for a regression that has learned nothing.</summary>
    /// <param name="regression">Where its weights start.</param>
    /// <param name="encoder">The scales of the numbers.</param>
    /// <param name="seesPrices">
    /// Without prices the markup regression follows the value by its knots alone, so that the blend has a linked
    /// regression which presumes no trend.
    /// </param>
    public static RegressionTrainer Start(Regression regression, FeatureEncoder encoder, bool seesPrices)
    {
        var shared = SharedWeights.Start(regression, encoder);
        if (regression.Axis == PriceAxis.Markup && !seesPrices)
            shared.Unlink();
        return new() { regression = regression, shared = shared };
    }

    public static RegressionTrainer Resume(Regression regression, FeatureEncoder encoder)
    {
        var shared = SharedWeights.Start(regression, encoder);
        shared.Trust();
        return new() { regression = regression, shared = shared };
    }

    public void Attach(Regression regression)
    {
        this.regression = regression;
        shared.Attach(regression);
    }

    public void StartSlope(in NumberField field) => shared.StartSlope(field);

    public Residual Learn(in Example example, ref HeadStep step)
    {
        ref readonly var outcome = ref example.Outcome;
        var ceiling = Axis.Ceiling(outcome);
        Residual residual;
        if (outcome.IsExact && outcome.Price <= ceiling)
        {
            residual = LearnPrice(example, ZOf(example, outcome.Price), ref step);
        }
        else
        {
            var bound = outcome.Won || outcome.IsExact ? double.MinNative(outcome.Upper, ceiling) : outcome.Lower;
            var trial = TrialAt(example, bound);
            var chance = outcome.IsPriced ? trial.Chance : InSample(example, trial);
            var isUnder = outcome.Won && !outcome.IsExact;
            residual = LearnTrial(example, trial, chance, error: (isUnder ? 1 : 0) - chance, ref step);
        }

        // A price was learned as if every outcome were reported, so the part of it that sampling explains is taken
        // back.
        if (outcome.IsPriced && example.LogOddsRise != 0)
        {
            var atBid = TrialAt(example, outcome.Bid);
            var taken = LearnTrial(example, atBid, chance: 0, error: atBid.Chance - InSample(example, atBid), ref step);
            residual = residual with { Score = residual.Score + taken.Score };
        }

        volatility.Add(residual);
        var processNoise = volatility.Gain / example.Forecast.Curve.Precision;
        shared.AddProcessNoise(residual.Information * processNoise * processNoise);
        if (shared.EndOutcome(residual, example.Numbers))
            volatility.NoteJump();
        return residual;
    }

    private static void SetLocation(Span<double> direction, double amount, ReadOnlySpan<float> numbers)
    {
        direction[Location] = amount;
        for (var slot = 0; slot < numbers.Length; slot++)
            direction[FirstSlope + slot] = amount * numbers[slot];
    }

    /// <summary>
    /// A reported price speaks of the location, of the noise and of the atom almost apart, so each is learned in turn.
    /// </summary>
    private Residual LearnPrice(in Example example, double z, ref HeadStep step)
    {
        var point = regression.Shape.At(z);
        var byLevel = 1 - (2 * Sigmoid(point.Level));
        var score = -(byLevel * point.Slope) - (point.Bend / point.Slope);
        locationInformation = double.MaxNative(0.05, double.Lerp(locationInformation, score * score, InformationRate));

        var noiseShare = LearnLocation(example, score, ref step);
        LearnNoise(example, point, byLevel, (z * score * noiseShare) - 1, noiseShare, ref step);
        if (Axis.HasAtom())
            LearnNoAtom(example, ref step);
        return Residual.Of(score, locationInformation, example.Outcome.Weight);
    }

    /// <summary>
    /// Returns the share of the squared error that uncertainty about the shared weights does not explain.
    /// </summary>
    private double LearnLocation(in Example example, double score, ref HeadStep step)
    {
        Direction direction = default;
        SetLocation(direction, 1, example.Numbers);
        var uncertainty = Measure(direction, example);
        var head = Heads.Location(Axis);
        var precision = example.Forecast.Curve.Precision;
        var curvature = locationInformation * precision * precision;
        var damping = Damping(curvature, example.Outcome.Weight, uncertainty, example.Terms.Variance[head]);
        Update(example, damping * score * precision, damping * curvature);
        step.Add(head, damping * score * precision, damping * curvature);
        return 1 / (1 + (curvature * uncertainty));
    }

    /// <summary>
    /// The shared spread and shape are learned along their joint score, whose square stands in for the curvature.
    /// </summary>
    private void LearnNoise(
        in Example example,
        in NoiseShape.Point point,
        double byLevel,
        double spreadScore,
        double unexplained,
        ref HeadStep step
    )
    {
        var weight = example.Outcome.Weight;
        spreadScore = double.ClampNative(spreadScore, -MaxSpreadScore, MaxSpreadScore);
        spreadInformation = double.MaxNative(
            0.5,
            double.Lerp(spreadInformation, spreadScore * spreadScore, InformationRate)
        );
        shared.WatchSpread(Residual.Of(spreadScore, spreadInformation, weight));

        var ofTerms = SpreadVariance(example);
        var share = example.Forecast.NoiseShare * unexplained;
        var curvature = share * share * spreadInformation;
        var damping = Damping(curvature, weight, SteepnessVariance + ofTerms);
        StepSpread(ref step, damping * share * spreadScore, damping * curvature);

        Direction direction = default;
        direction[LogSpread] = share * spreadScore;
        regression.Shape.Gradient(point, unexplained * byLevel, unexplained / point.Slope, direction[FirstShape..]);
        var jointDamping = Damping(1, weight, Measure(direction, example) + (curvature * ofTerms));
        Update(example, jointDamping, jointDamping);
    }

    /// <summary>A price that is on the smooth curve shows that it was not in the atom.</summary>
    private void LearnNoAtom(in Example example, ref HeadStep step)
    {
        // In a market where it never is, there comes to be nothing more to learn.
        const double Negligible = 1e-4;
        double atom = 1 - example.Forecast.Curve.Weight;
        if (atom < Negligible)
            return;
        Direction direction = default;
        direction[Atom] = 1;
        var curvature = atom * (1 - atom);
        var damping = Damping(curvature, example.Outcome.Weight, Measure(direction, example) + AtomVariance(example));
        Update(example, -damping * atom, damping * curvature);
        StepAtom(ref step, -damping * atom, damping * curvature);
    }

    private double ZOf(in Example example, double price)
    {
        var place = Axis.Place(example.Outcome.Auction, price, example.Unit);
        return double.ClampNative(
            (place - example.Forecast.Curve.Location) * example.Forecast.Curve.Precision,
            -MaxZ,
            MaxZ
        );
    }

    private BernoulliTrial TrialAt(in Example example, double bound)
    {
        var z = ZOf(example, bound);
        var point = regression.Shape.At(z);
        ref readonly var curve = ref example.Forecast.Curve;
        return new(
            z,
            point,
            Smooth: Sigmoid(point.Level),
            curve.Base,
            Above: Axis == PriceAxis.Margin ? 1 - curve.Weight : 0
        );
    }

    /// <summary>The chance of a win among the outcomes that are reported.</summary>
    private static double InSample(in Example example, in BernoulliTrial trial) =>
        example.LogOddsRise == 0
            ? trial.Chance
            : Sigmoid(Math.Log(trial.Chance / (1 - trial.Chance)) + example.LogOddsRise);

    /// <summary>
    /// Learns from a Bernoulli trial whose log-odds depend on every weight at once. With a chance of 0, no uncertainty
    /// is removed.
    /// </summary>
    private Residual LearnTrial(
        in Example example,
        in BernoulliTrial trial,
        double chance,
        double error,
        ref HeadStep step
    )
    {
        // The derivatives of the trial's log-odds.
        var byLevel = trial.ByLevel;
        var byZ = byLevel * trial.Point.Slope;
        var byLocation = -byZ * example.Forecast.Curve.Precision;
        var bySpread = -byZ * trial.Z * example.Forecast.NoiseShare;
        var byAtom = trial.ByAtom;
        Direction direction = default;
        SetLocation(direction, byLocation, example.Numbers);
        direction[LogSpread] = bySpread;
        direction[Atom] = byAtom;
        regression.Shape.Gradient(trial.Point, byLevel, 0, direction[FirstShape..]);

        var location = Heads.Location(Axis);
        var uncertainty =
            Measure(direction, example)
            + (bySpread * bySpread * SpreadVariance(example))
            + (byAtom * byAtom * AtomVariance(example));
        var weight = example.Outcome.Weight;
        const double GreatestCurvature = 0.25;
        var curvature = chance > 0 ? CurvatureOfTrial(chance, error, weight * uncertainty) : 0;
        var damping = Damping(
            chance > 0 ? curvature : GreatestCurvature,
            weight,
            uncertainty,
            byLocation * byLocation * example.Terms.Variance[location]
        );
        var slope = damping * error;
        var bend = damping * curvature;
        Update(example, slope, bend);
        step.Add(location, slope * byLocation, bend * byLocation * byLocation);
        StepSpread(ref step, slope * bySpread, bend * bySpread * bySpread);
        StepAtom(ref step, slope * byAtom, bend * byAtom * byAtom);
        return Residual.Of(-error * byZ, chance * (1 - chance) * byZ * byZ, weight);
    }

    private double SpreadVariance(in Example example) =>
        Heads.HasSpread(Axis) ? example.Terms.Variance[Heads.LogSpread(Axis)] : 0;

    private double AtomVariance(in Example example) =>
        Axis == PriceAxis.Markup ? example.Terms.Variance[Heads.Atom] : 0;

    private void StepAtom(ref HeadStep step, double slope, double curvature)
    {
        if (Axis == PriceAxis.Markup)
            step.Add(Heads.Atom, slope, curvature);
    }

    private void StepSpread(ref HeadStep step, double slope, double curvature)
    {
        if (Heads.HasSpread(Axis))
            step.Add(Heads.LogSpread(Axis), slope, curvature);
    }

    private double Measure(ReadOnlySpan<double> direction, in Example example) =>
        shared.Covariance.Measure(direction[..(FirstSlope + example.Numbers.Length)]);

    private void Update(in Example example, double slope, double curvature) =>
        shared.Covariance.Update(regression.Weights.AsSpan(0, FirstSlope + example.Numbers.Length), slope, curvature);

    /// <summary>An amount for each shared weight.</summary>
    [InlineArray(Width)]
    private struct Direction
    {
        private double first;
    }
}

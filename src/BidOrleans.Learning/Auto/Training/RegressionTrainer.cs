using System.Runtime.CompilerServices;
using static BidOrleans.Learning.Auto.Regressions.Regression;

namespace BidOrleans.Learning.Auto.Training;

/// <summary>An outcome, and what a regression made of its auction beforehand.</summary>
internal readonly ref struct Example(
    in Observation outcome,
    FeatureEncoder encoder,
    in Forecast forecast,
    in Belief terms,
    ReadOnlySpan<float> numbers
)
{
    public readonly ref readonly Observation Outcome = ref outcome;
    public readonly ref readonly Forecast Forecast = ref forecast;

    /// <summary>The sum of the terms' rows.</summary>
    public readonly ref readonly Belief Terms = ref terms;
    public readonly ReadOnlySpan<float> Numbers = numbers;
    public readonly double Unit = encoder.Unit;

    /// <summary>By how much <see cref="CaseControlSampling"/> has raised the log-odds of a win.</summary>
    public double LogOddsRise { get; init; }
}

/// <summary>
/// Learns one regression, an outcome at a time. It updates the <see cref="SharedWeights"/>, and writes what the outcome
/// says of the terms' own weights into a <see cref="HeadStep"/>. Below, z is the price's distance from the location in the
/// units of the <see cref="NoiseShape"/>, and the level is the log-odds g(z).
/// </summary>
[SkipLocalsInit]
internal sealed class RegressionTrainer(Regression regression, SharedWeights shared)
{
    /// <summary>A price above this many values counts only as being that high: no bid goes there, and outliers do.</summary>
    private const double Ceiling = 4;
    private const double MaxZ = 30;
    private const double MaxLevel = 25;
    private const double MaxSpreadScore = 10;

    // The Fisher information of one price about its location, in units of z, and about its log spread. They start as for
    // normal noise, and follow the squared scores at this pace.
    private const double InformationPace = 0.002;
    private double locationInformation = 1 / (NoiseShape.PerDeviation * NoiseShape.PerDeviation);
    private double spreadInformation = 2;

    public Regression Regression => regression;

    /// <summary>Whether it is so far behind the others that it learns only from trials.</summary>
    public bool IsIdle { get; set; }

    /// <summary>The variance of the log spread, which is how little is known of the win curve's steepness.</summary>
    public double SteepnessVariance => shared.Covariance[LogSpread, LogSpread];

    private PriceAxis Axis => regression.Axis;

    /// <summary>A regression that is centred on some outcomes, and knows only roughly the noise of a <paramref name="previous"/> one.</summary>
    public static RegressionTrainer Initialize(
        PriceAxis axis,
        FeatureEncoder encoder,
        ReadOnlySpan<Observation> outcomes,
        Regression? previous
    )
    {
        var weights = new double[Width];
        weights[Location] = MedianPlace(axis, encoder, outcomes);
        weights[LogSpread] = Math.Log(axis == PriceAxis.Linear ? 0.3 : 0.5);
        weights[Atom] = -2;
        NoiseShape.Normal.CopyTo(weights.AsSpan(FirstShape));
        if (previous is not null)
            MoveNoiseToward(previous.Weights, weights);
        var regression = new Regression(axis, weights);
        return new(regression, new(regression, encoder));
    }

    public static RegressionTrainer Resume(Regression regression, FeatureEncoder encoder)
    {
        var shared = new SharedWeights(regression, encoder);
        shared.Trust();
        return new(regression, shared);
    }

    public static RegressionTrainer Read(BinaryReader reader, Regression regression) =>
        new(regression, SharedWeights.Read(reader, regression))
        {
            locationInformation = reader.ReadDouble(),
            spreadInformation = reader.ReadDouble(),
            IsIdle = reader.ReadBoolean(),
        };

    public void Write(BinaryWriter writer)
    {
        shared.Write(writer);
        writer.Write(locationInformation);
        writer.Write(spreadInformation);
        writer.Write(IsIdle);
    }

    public void StartSlope(in NumberField field) => shared.StartSlope(field);

    public Residual Learn(in Example example, ref HeadStep step)
    {
        ref readonly var outcome = ref example.Outcome;
        var ceiling = Ceiling * double.MaxNative(outcome.Auction.Value, outcome.Bid);
        Residual residual;
        if (outcome.IsExact && outcome.Price <= ceiling)
        {
            residual = LearnPrice(example, ZOf(example, outcome.Price), ref step);
        }
        else
        {
            var bound = outcome.Won || outcome.IsExact ? double.MinNative(outcome.Upper, ceiling) : outcome.Lower;
            var toss = TossAt(example, bound);
            var chance = outcome.IsPriced ? toss.Chance : InSample(example, toss);
            residual = LearnToss(example, toss, chance, error: (outcome.Won ? 1 : 0) - chance, ref step);
        }

        // A price was learned as if every outcome were reported, so the part of it that sampling explains is taken back.
        if (outcome.IsPriced && example.LogOddsRise != 0)
        {
            var atBid = TossAt(example, outcome.Bid);
            var taken = LearnToss(example, atBid, chance: 0, error: atBid.Chance - InSample(example, atBid), ref step);
            residual = residual with { Score = residual.Score + taken.Score };
        }

        shared.Settle(residual, example.Numbers);
        return residual;
    }

    /// <summary>Only part of the way, since a fit on a few outcomes can collapse onto them, and should not take the next with it.</summary>
    private static void MoveNoiseToward(double[] previous, double[] weights)
    {
        const double Reach = 0.7;
        const double AtomReach = 3;
        weights[LogSpread] += Math.Clamp(previous[LogSpread] - weights[LogSpread], -Reach, Reach);
        weights[Atom] += Math.Clamp(previous[Atom] - weights[Atom], -AtomReach, AtomReach);
        for (var i = FirstShape; i < FirstSlope; i++)
            weights[i] += Math.Clamp(Reach * (previous[i] - weights[i]), -Reach, Reach);
    }

    /// <summary>Where the first outcomes lie on the axis. With no price, our bid stands in, but not one that is at the floor.</summary>
    private static double MedianPlace(PriceAxis axis, FeatureEncoder encoder, ReadOnlySpan<Observation> outcomes)
    {
        var places = new double[Math.Min(outcomes.Length, 1024)];
        for (var i = 0; i < places.Length; i++)
        {
            var auction = outcomes[i].Auction;
            var price = outcomes[i].IsExact
                ? Math.Min(outcomes[i].Price, Ceiling * auction.Value)
                : Math.Max(outcomes[i].Bid, double.Lerp(auction.Floor, auction.Value, 0.2));
            places[i] = axis.Place(auction, price, encoder.Unit);
        }

        Array.Sort(places);
        return places[places.Length / 2];
    }

    private static double Sigmoid(double level) => 1 / (1 + Math.Exp(-double.ClampNative(level, -MaxLevel, MaxLevel)));

    /// <summary>
    /// After a surprise the log-odds move toward even, where the likelihood bends far more than where they were. When the
    /// move is large, it is solved for by bisection, and the curvature is the mean over it. That keeps one unlikely outcome
    /// from throwing weights that are still uncertain.
    /// </summary>
    private static double CurvatureOfTrial(double chance, double error, double uncertainty)
    {
        const double SmallMove = 0.3;
        var here = chance * (1 - chance);
        if (Math.Abs(uncertainty * error) < SmallMove * (1 + (uncertainty * here)))
            return here;
        var logOdds = Math.Log(chance / (1 - chance));
        var tooShort = 0.0;
        var tooFar = Math.Clamp(uncertainty * error, -2 * MaxLevel, 2 * MaxLevel);
        for (var round = 0; round < 12; round++)
        {
            var move = (tooShort + tooFar) / 2;
            if (Math.Abs(move) < uncertainty * Math.Abs(error + chance - Sigmoid(logOdds + move)))
                tooShort = move;
            else
                tooFar = move;
        }

        return Math.Max(0, (Sigmoid(logOdds + tooFar) - chance) / tooFar);
    }

    /// <summary>
    /// What an outcome's slope and curvature are multiplied by, in a Kalman update along a direction with this
    /// <paramref name="uncertainty"/>. The forecast has already allowed for the uncertainty about the terms' locations, as for one
    /// outcome, so only the rest of the weight is damped by that.
    /// </summary>
    private static double Damping(double curvature, double weight, double uncertainty, double allowedFor = 0)
    {
        // One outcome may remove no more than this share of the terms' variance, whatever the noise's shape says.
        const double MostExplained = 0.9;
        var explained = curvature * allowedFor;
        var excess = double.MaxNative(0, (explained / MostExplained) - 1);
        return weight / (1 + excess + ((weight - 1) * explained) + (weight * curvature * uncertainty));
    }

    private static void SetLocation(Span<double> direction, double amount, ReadOnlySpan<float> numbers)
    {
        direction[Location] = amount;
        for (var slot = 0; slot < numbers.Length; slot++)
            direction[FirstSlope + slot] = amount * numbers[slot];
    }

    /// <summary>A reported price speaks of the location, of the noise and of the atom almost apart, so each is learned in turn.</summary>
    private Residual LearnPrice(in Example example, double z, ref HeadStep step)
    {
        var point = regression.Shape.At(z);
        var byLevel = 1 - (2 * Sigmoid(point.Level));
        var score = -(byLevel * point.Slope) - (point.Bend / point.Slope);
        locationInformation = double.MaxNative(0.05, double.Lerp(locationInformation, score * score, InformationPace));

        var noiseShare = LearnLocation(example, score, ref step);
        LearnNoise(example, point, byLevel, (z * score * noiseShare) - 1, noiseShare, ref step);
        if (Axis == PriceAxis.Markup)
            LearnNoAtom(example, ref step);
        return Residual.Of(score, locationInformation, example.Outcome.Weight);
    }

    /// <summary>Returns the share of the squared error that uncertainty about the shared weights does not explain.</summary>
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

    /// <summary>The shared spread and shape are learned along their joint score, whose square stands in for the curvature.</summary>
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
            double.Lerp(spreadInformation, spreadScore * spreadScore, InformationPace)
        );
        shared.WatchSpread(Residual.Of(spreadScore, spreadInformation, weight));

        var head = Heads.LogSpread(Axis);
        var share = example.Forecast.NoiseShare * unexplained;
        var curvature = share * share * spreadInformation;
        var damping = Damping(curvature, weight, SteepnessVariance + example.Terms.Variance[head]);
        step.Add(head, damping * share * spreadScore, damping * curvature);

        Direction direction = default;
        direction[LogSpread] = share * spreadScore;
        regression.Shape.Gradient(point, unexplained * byLevel, unexplained / point.Slope, direction[FirstShape..]);
        var jointDamping = Damping(1, weight, Measure(direction, example) + (curvature * example.Terms.Variance[head]));
        Update(example, jointDamping, jointDamping);
    }

    /// <summary>A price above the floor shows that a competitor cleared it.</summary>
    private void LearnNoAtom(in Example example, ref HeadStep step)
    {
        // In a market where competitors always do, there comes to be nothing more to learn.
        const double Negligible = 1e-4;
        double atom = example.Forecast.Curve.Base;
        if (atom < Negligible)
            return;
        Direction direction = default;
        direction[Atom] = 1;
        var curvature = atom * (1 - atom);
        var damping = Damping(
            curvature,
            example.Outcome.Weight,
            Measure(direction, example) + example.Terms.Variance[Heads.Atom]
        );
        Update(example, -damping * atom, damping * curvature);
        step.Add(Heads.Atom, -damping * atom, damping * curvature);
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

    private BernoulliTrial TossAt(in Example example, double bound)
    {
        var z = ZOf(example, bound);
        var point = regression.Shape.At(z);
        return new(z, point, Smooth: Sigmoid(point.Level), Atom: example.Forecast.Curve.Base);
    }

    /// <summary>The chance of a win among the outcomes that are reported.</summary>
    private static double InSample(in Example example, in BernoulliTrial toss) =>
        example.LogOddsRise == 0
            ? toss.Chance
            : Sigmoid(Math.Log(toss.Chance / (1 - toss.Chance)) + example.LogOddsRise);

    /// <summary>Learns from a Bernoulli trial whose log-odds depend on every weight at once. With a chance of 0, no uncertainty is removed.</summary>
    private Residual LearnToss(
        in Example example,
        in BernoulliTrial toss,
        double chance,
        double error,
        ref HeadStep step
    )
    {
        // The derivatives of the toss's log-odds.
        var byLevel = toss.Smooth / toss.Chance;
        var byZ = byLevel * toss.Point.Slope;
        var byLocation = -byZ * example.Forecast.Curve.Precision;
        var bySpread = -byZ * toss.Z * example.Forecast.NoiseShare;
        var byAtom = toss.Atom / toss.Chance;
        Direction direction = default;
        SetLocation(direction, byLocation, example.Numbers);
        direction[LogSpread] = bySpread;
        direction[Atom] = byAtom;
        regression.Shape.Gradient(toss.Point, byLevel, 0, direction[FirstShape..]);

        var location = Heads.Location(Axis);
        var spread = Heads.LogSpread(Axis);
        var variances = example.Terms.Variance;
        var uncertainty =
            Measure(direction, example)
            + (bySpread * bySpread * variances[spread])
            + (byAtom * byAtom * variances[Heads.Atom]);
        var weight = example.Outcome.Weight;
        const double GreatestCurvature = 0.25;
        var curvature = chance > 0 ? CurvatureOfTrial(chance, error, weight * uncertainty) : 0;
        var damping = Damping(
            chance > 0 ? curvature : GreatestCurvature,
            weight,
            uncertainty,
            byLocation * byLocation * variances[location]
        );
        var slope = damping * error;
        var bend = damping * curvature;
        Update(example, slope, bend);
        step.Add(location, slope * byLocation, bend * byLocation * byLocation);
        step.Add(spread, slope * bySpread, bend * bySpread * bySpread);
        if (Axis == PriceAxis.Markup)
            step.Add(Heads.Atom, slope * byAtom, bend * byAtom * byAtom);
        return Residual.Of(-error * byZ, chance * (1 - chance) * byZ * byZ, weight);
    }

    private double Measure(ReadOnlySpan<double> direction, in Example example) =>
        shared.Covariance.Measure(direction[..(FirstSlope + example.Numbers.Length)]);

    private void Update(in Example example, double slope, double curvature) =>
        shared.Covariance.Update(regression.Weights.AsSpan(0, FirstSlope + example.Numbers.Length), slope, curvature);

    /// <summary>Whether the price is at most a bound.</summary>
    private readonly record struct BernoulliTrial(double Z, NoiseShape.Point Point, double Smooth, double Atom)
    {
        public double Chance => Atom + ((1 - Atom) * Smooth);
    }

    /// <summary>An amount for each shared weight.</summary>
    [InlineArray(Width)]
    private struct Direction
    {
        private double first;
    }
}

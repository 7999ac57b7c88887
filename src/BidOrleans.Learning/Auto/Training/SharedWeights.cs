using System.Numerics.Tensors;
using static BidOrleans.Learning.Auto.Regressions.Regression;

namespace BidOrleans.Learning.Auto.Training;

/// <summary>
/// A regression's shared weights with their joint uncertainty, kept as an extended Kalman filter keeps them. They need
/// a full covariance because, from wins alone, the spread trades off against every location. This class decides what
/// the filter believes at first and how it forgets; <see cref="RegressionTrainer"/> feeds it.
/// </summary>
[ProtoContract]
internal sealed class SharedWeights
{
    // Prior deviations.
    private const double LocationDeviation = 1;
    private const double LogSpreadDeviation = 0.5;
    private const double AtomDeviation = 1.5;
    private const double SlopeDeviation = 0.3;
    private const double LeastShapeDeviation = 0.05;
    private const double GreatestShapeDeviation = 0.1;

    /// <summary>A thin margin lies far out on its axis.</summary>
    private const double MarginLocationDeviation = 2;

    // The power of the value that the price follows is about this uncertain, and that which its margin follows.
    private const double LinkDeviation = 1;
    private const double MarginLinkDeviation = 0.3;

    /// <summary>
    /// Variances are widened by the memory's growth to this power. The first outcomes were learned about a curve that
    /// was still far off, and so they fade. After a move they fade faster, since that curve was wrong and believed.
    /// </summary>
    private const double Ageing = 0.3;
    private const double AgeingAfterMove = 0.5;

    /// <summary>A move may have scaled prices, and with them each slope, by about this share.</summary>
    private const double ScaleDeviation = 0.3;

    // When the whole market moves, the memory shrinks by up to this factor, but not under this many outcomes.
    private const double GreatestForgetting = 30;
    private const double LeastMemory = 1000;
    private const int AdjustEvery = 16;

    [ProtoMember(1)]
    private readonly Covariance covariance = new();

    [ProtoMember(2)]
    private readonly double[] priors = new double[Width];

    [ProtoMember(3)]
    private readonly DriftDetector[] drifts = new DriftDetector[Width];

    /// <summary>The weights as they were at the last <see cref="FollowRidge"/>.</summary>
    [ProtoMember(4)]
    private double[] anchor = [];

    /// <summary>How many outcomes the covariance is worth.</summary>
    [ProtoMember(5)]
    private double memory;

    [ProtoMember(6)]
    private double agedAt = 2 * AdjustEvery;

    [ProtoMember(7)]
    private bool hasMoved;

    [ProtoMember(8)]
    private int sinceAdjusted;
    private Regression regression = null!;

    public Covariance Covariance => covariance;

    /// <summary>Gives each of a regression's weights its prior variance, as if nothing had been learned.</summary>
    public static SharedWeights Start(Regression regression, FeatureEncoder encoder)
    {
        var shared = new SharedWeights { regression = regression, anchor = [.. regression.Weights] };
        shared.SetPrior(Location, regression.Axis == PriceAxis.Margin ? MarginLocationDeviation : LocationDeviation);
        shared.SetPrior(LogSpread, LogSpreadDeviation);
        shared.SetPrior(Atom, regression.Axis.HasAtom() ? AtomDeviation : 0);
        shared.SetShapePrior();
        foreach (var field in encoder.Fields)
            shared.SetSlopePrior(field);
        return shared;
    }

    public void Attach(Regression regression)
    {
        StoredModel.Require(
            covariance.Matrix.Length == Width * Width
                && (priors.Length, drifts.Length, anchor.Length) == (Width, Width, Width),
            "shared weights"
        );
        this.regression = regression;
    }

    /// <summary>
    /// Trusts the weights as far as the least memory would, for weights that were learned by a filter that is lost.
    /// </summary>
    public void Trust()
    {
        foreach (ref var entry in covariance.Matrix.AsSpan())
            entry /= LeastMemory / 10;
        memory = agedAt = LeastMemory;
    }

    /// <summary>Starts the slope of a common number that is new, or whose scale has changed.</summary>
    public void StartSlope(in NumberField field)
    {
        if (field.Slot >= 0)
            regression.Weights[FirstSlope + field.Slot] = anchor[FirstSlope + field.Slot] = 0;
        SetSlopePrior(field);
    }

    /// <summary>Holds the slope of the value at 0.</summary>
    public void Unlink() => SetPrior(Link, 0);

    /// <summary>Allows for the level of all prices having moved by this much variance.</summary>
    public void AddProcessNoise(double variance) => covariance[Location, Location] += variance;

    public void WatchSpread(in Residual residual)
    {
        if (drifts[LogSpread].Add(residual, 1))
            InflateVariance(LogSpread);
    }

    /// <summary>
    /// Ends the learning of one outcome. Returns true if it shows that a market which was well known has moved.
    /// </summary>
    public bool EndOutcome(in Residual residual, ReadOnlySpan<float> numbers)
    {
        memory++;
        var hasJumped = drifts[Location].Add(residual, 1) && ForgetMarket();
        for (var slot = 0; slot < numbers.Length; slot++)
        {
            if (drifts[FirstSlope + slot].Add(residual, numbers[slot]))
                InflateVariance(FirstSlope + slot);
        }

        // Once the weights move slowly, the rest can wait for a few outcomes.
        if (++sinceAdjusted >= AdjustEvery || memory < LeastMemory / 2)
            Adjust(FirstSlope + numbers.Length);
        return hasJumped;
    }

    private void Adjust(int inUse)
    {
        sinceAdjusted = 0;
        KeepLinkPositive(inUse);
        KeepNoiseInRange();
        FollowRidge(inUse);
        Age();
        regression.RefreshShape();
    }

    private void SetPrior(int weight, double deviation)
    {
        priors[weight] = deviation * deviation;
        covariance.Reset(weight, priors[weight]);
    }

    /// <summary>The log slopes are a random walk outward from the middle, so neighbours move together. A shape that has
    /// already been found to depart from the normal is held less stiffly.</summary>
    private void SetShapePrior()
    {
        const int Side = NoiseShape.Middle;
        var departure = TensorPrimitives.Distance(regression.Weights.AsSpan(FirstShape..FirstSlope), NoiseShape.Normal);
        var step = Math.Pow(Math.Min(LeastShapeDeviation + (departure / 8), GreatestShapeDeviation), 2);
        static int Below(int steps) => FirstShape + Side - steps;
        static int Above(int steps) => FirstShape + Side + steps - 1;
        for (var a = 1; a <= Side; a++)
        {
            priors[Below(a)] = priors[Above(a)] = a * step;
            for (var b = 1; b <= Side; b++)
                covariance[Below(a), Below(b)] = covariance[Above(a), Above(b)] = Math.Min(a, b) * step;
        }
    }

    /// <summary>
    /// From wins alone a link between value and price is hard to tell from a flat win curve, so some regressions do
    /// without it, and the blend decides.
    /// </summary>
    private void SetSlopePrior(in NumberField field)
    {
        if (field.Slot < 0)
            return;

        // A price that is in proportion to a number takes a slope of that number's log deviation.
        var isLogScale = regression.Axis != PriceAxis.Linear && field.Scale.Shift >= 0;
        var proportional = isLogScale && double.IsFinite(field.Scale.CurvedDeviation) ? field.Scale.CurvedDeviation : 0;
        var power = regression.Axis == PriceAxis.Margin ? MarginLinkDeviation : LinkDeviation;
        var link = regression.Axis.IsLinked() ? power * proportional : 0;
        SetPrior(
            FirstSlope + field.Slot,
            field.Field == TermKey.ValueField ? link : Math.Max(SlopeDeviation, proportional / 2)
        );
    }

    /// <summary>
    /// On the whole, prices do not fall as values rise. The other weights move as they would on learning that the link
    /// is 0.
    /// </summary>
    private void KeepLinkPositive(int inUse)
    {
        var weights = regression.Weights;
        if (regression.Axis == PriceAxis.Margin || weights[Link] >= 0 || !(covariance[Link, Link] > 0))
            return;
        var move = -weights[Link] / covariance[Link, Link];
        for (var i = 0; i < inUse; i++)
            weights[i] += move * covariance[Link, i];
        weights[Link] = 0;
    }

    /// <summary>
    /// Far enough out, a weight no longer changes the curve, and then no outcome could bring it back.
    /// </summary>
    private void KeepNoiseInRange()
    {
        var weights = regression.Weights;
        weights[LogSpread] = Math.Clamp(weights[LogSpread], Math.Log(LeastSpread / 2), MaxLogSpread);
        foreach (ref var logSlope in weights.AsSpan(FirstShape..FirstSlope))
            logSlope = Math.Clamp(logSlope, -NoiseShape.MaxLogSlope, NoiseShape.MaxLogSlope);
    }

    /// <summary>
    /// Wins at one bid fix only (bid − location) / spread, which is a curved ridge. A filter that kept its covariance
    /// while it moved along that ridge would take the bend for knowledge of the spread, so the covariance turns with
    /// it.
    /// </summary>
    private void FollowRidge(int inUse)
    {
        Span<double> moves = stackalloc double[inUse];
        for (var i = 0; i < inUse; i++)
            moves[i] = i is Location or >= FirstSlope ? regression.Weights[i] - anchor[i] : 0;
        covariance.Shear(moves, LogSpread);
        regression.Weights.CopyTo(anchor, 0);
    }

    private void Age()
    {
        if (memory < 1.1 * agedAt)
            return;
        covariance.Widen(Math.Pow(memory / agedAt, hasMoved ? AgeingAfterMove : Ageing), priors);
        agedAt = memory;
    }

    /// <summary>Returns false if there was too little memory to forget any.</summary>
    private bool ForgetMarket()
    {
        var factor = Math.Clamp(memory / LeastMemory, 1, GreatestForgetting);
        memory = agedAt = memory / factor;
        covariance.Widen(factor, priors);
        InflateVariance(Location);
        if (factor == 1)
            return false;
        hasMoved = true;
        for (var slope = FirstSlope; slope < Width; slope++)
            covariance[slope, slope] += Math.Pow(ScaleDeviation * regression.Weights[slope], 2);
        return true;
    }

    private void InflateVariance(int weight)
    {
        ref var variance = ref covariance[weight, weight];
        variance = Math.Max(variance, Math.Min(priors[weight], variance / DriftDetector.Kept));
    }
}

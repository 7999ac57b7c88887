using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace BidOrleans.Learning.Auto.Training;

/// <summary>
/// Chooses the shares of the blend. It scores a grid of blends on each outcome before that outcome is learned, and
/// averages them by their likelihood, as in Cover's universal portfolio (1991).
/// </summary>
[SkipLocalsInit]
[ProtoContract]
internal sealed class BlendSelector
{
    private const int Steps = 4;

    /// <summary>A regression with less than this share is left out of the bid.</summary>
    private const float LeastShare = 0.05f;
    private const float LeastLandscapeShare = 0.3f;

    // What a mixture of regressions, and the landscape, must gain in log-likelihood to be worth their extra noise.
    private const double MixturePenalty = 2;
    private const double LandscapePenalty = 2;

    // The same for a regression that presumes a trend in the value, and for one that has only its knots.
    private const double GreatestKnotPenalty = 5;
    private const double LeastTrendPenalty = 2;
    private const double GreatestTrendPenalty = 10;

    // A spread above these costs this much log-likelihood for the square of the log of its excess.
    private const double WideSpread = 0.7;
    private const double WideMarginSpread = 1.5;
    private const double FlatnessPenalty = 4;

    /// <summary>
    /// A regression that trails the best blend by this much log-likelihood is not about to be needed.
    /// </summary>
    private const double FarBehind = 50;

    private static readonly float[][] Blends = [.. Grid(PriceModel.RegressionCount, Steps)];
    private static readonly float[][] SharesByRegression =
    [
        .. Enumerable.Range(0, PriceModel.RegressionCount).Select(r => Array.ConvertAll(Blends, blend => blend[r])),
    ];
    private static readonly float[] LandscapeShares = [0, 0.25f, 0.5f, 0.75f, 1];

    [ProtoMember(1)]
    private double[] regressionScores = new double[Blends.Length];

    [ProtoMember(2)]
    private double[] landscapeScores = new double[LandscapeShares.Length];

    /// <summary>A selector that prefers a strategy's blend until a few dozen outcomes say otherwise.</summary>
    public static BlendSelector Near(BuyerStrategy strategy)
    {
        const double Preference = 5;
        double Distance(float[] blend) => blend.Zip(strategy.Shares, (a, b) => Math.Abs(a - b)).Sum();
        return new()
        {
            regressionScores = Array.ConvertAll(Blends, blend => -Preference * Distance(blend)),
            landscapeScores = Array.ConvertAll(LandscapeShares, share =>
                -Preference * Math.Abs(share - strategy.LandscapeShare)
            ),
        };
    }

    [ProtoAfterDeserialization]
    public void Check() =>
        StoredModel.Require(
            regressionScores.Length == Blends.Length && landscapeScores.Length == LandscapeShares.Length,
            "scores of blends"
        );

    /// <summary>
    /// Scores the regressions' <paramref name="forecasts"/> of an outcome, and their blend as the landscape
    /// <paramref name="corrected"/> it.
    /// </summary>
    public void Score(
        in Observation outcome,
        in CurveList forecasts,
        in WinCurve<VectorKernel> corrected,
        PriceModel model
    )
    {
        var interval = ScoredInterval.Of(outcome);
        Span<float> masses = stackalloc float[PriceModel.RegressionCount];
        for (var r = 0; r < masses.Length; r++)
            masses[r] = interval.MassUnder(forecasts[r], model.Encoder);
        ScoreRegressions(outcome, masses);

        // Only the landscape can tell a spike from a narrow hump, and the ladder is too coarse to show it.
        if (outcome.IsExact && model.Landscape.Cells.IsSpike(outcome.Price))
            interval = ScoredInterval.JustAt(outcome.Price);
        var smoothAtLower = interval.HasLower ? corrected.SmoothAt(interval.Lower) : 0;
        var smoothAtUpper = interval.HasUpper ? corrected.SmoothAt(interval.Upper) : 1;
        var correctedMass = ScoredInterval.Mass(
            interval.HasLower ? corrected.Corrected(interval.Lower, smoothAtLower) : 0,
            interval.HasUpper ? corrected.Corrected(interval.Upper, smoothAtUpper) : 1
        );
        ScoreLandscape(outcome, ScoredInterval.Mass(smoothAtLower, smoothAtUpper), correctedMass);
    }

    /// <summary>Scores the blends by the chance that each regression gave to what happened.</summary>
    private void ScoreRegressions(in Observation outcome, ReadOnlySpan<float> masses)
    {
        Span<float> mixed = stackalloc float[Blends.Length];
        mixed.Clear();
        for (var r = 0; r < masses.Length; r++)
            TensorPrimitives.MultiplyAdd(SharesByRegression[r], masses[r], mixed, mixed);
        AddLogs(mixed, outcome.Weight, regressionScores);
    }

    private void ScoreLandscape(in Observation outcome, float smoothMass, float correctedMass)
    {
        Span<float> mixed = stackalloc float[IKernel.Block / 2];
        mixed.Fill(1);
        for (var blend = 0; blend < LandscapeShares.Length; blend++)
            mixed[blend] = float.Lerp(smoothMass, correctedMass, LandscapeShares[blend]);
        AddLogs(mixed, outcome.Weight, landscapeScores);
    }

    public void Fade(double kept)
    {
        Fade(regressionScores, kept);
        Fade(landscapeScores, kept);
    }

    /// <summary>
    /// Each regression's share. Each one that has any slows a bid, so only the <paramref name="most"/> likeliest do.
    /// </summary>
    public float[] RegressionShares(Regression[] regressions, int most, bool seesEveryPrice)
    {
        Span<double> beliefs = stackalloc double[Blends.Length];
        for (var blend = 0; blend < beliefs.Length; blend++)
            beliefs[blend] = regressionScores[blend] - (Array.IndexOf(Blends[blend], 1) < 0 ? MixturePenalty : 0);
        var againstLink = seesEveryPrice ? 0 : EvidenceAgainstLink(regressions[(int)PriceAxis.Log]);
        foreach (var regression in regressions)
        {
            var penalty = FlatnessPenaltyOf(regression) + LinkPenaltyOf(regression.Axis, againstLink);
            for (var blend = 0; blend < beliefs.Length; blend++)
                beliefs[blend] -= penalty * Blends[blend][(int)regression.Axis];
        }

        Normalise(beliefs);
        var shares = new float[PriceModel.RegressionCount];
        for (var blend = 0; blend < beliefs.Length; blend++)
            TensorPrimitives.MultiplyAdd(Blends[blend], (float)beliefs[blend], shares, shares);
        Span<float> sorted = [.. shares];
        sorted.Sort();
        var least = Math.Max(LeastShare, sorted[^most]);
        foreach (ref var share in shares.AsSpan())
            share = share < least ? 0 : share;
        TensorPrimitives.Divide(shares, TensorPrimitives.Sum<float>(shares), shares);
        return shares;
    }

    public float LandscapeShare()
    {
        double[] beliefs = [.. landscapeScores];
        beliefs[0] += LandscapePenalty;
        Normalise(beliefs);
        var share = (float)beliefs.Zip(LandscapeShares, (belief, blend) => belief * blend).Sum();
        return share < LeastLandscapeShare ? 0 : share;
    }

    /// <summary>By how much log-likelihood the blends that ignore the value trail the best.</summary>
    public double UnlinkedLag()
    {
        var unlinked = double.NegativeInfinity;
        for (var blend = 0; blend < Blends.Length; blend++)
        {
            if (Blends[blend][(int)PriceAxis.Linear] + Blends[blend][(int)PriceAxis.Log] == 1)
                unlinked = Math.Max(unlinked, regressionScores[blend]);
        }

        return regressionScores.Max() - unlinked;
    }

    public bool IsFarBehind(int regression)
    {
        var alone = Array.IndexOf(SharesByRegression[regression], 1);
        return regressionScores[alone] < regressionScores.Max() - FarBehind;
    }

    /// <summary>
    /// From wins alone, a curve that is far too flat can predict our own bids' outcomes as well as the true one, and it
    /// bids much worse. So the prior over spreads counts here.
    /// </summary>
    private static double FlatnessPenaltyOf(Regression regression)
    {
        var widest = regression.Axis == PriceAxis.Margin ? WideMarginSpread : WideSpread;
        var excess = Math.Max(0, regression.Weights[Regression.LogSpread] - Math.Log(widest));
        return FlatnessPenalty * excess * excess;
    }

    /// <summary>
    /// From 0 to 1. A link to the value flattens the curve that a regression without one finds, so the steeper that
    /// curve, the less likely a link.
    /// </summary>
    private static double EvidenceAgainstLink(Regression unlinked)
    {
        var flatness = (unlinked.Weights[Regression.LogSpread] - Math.Log(WideSpread)) / Math.Log(2);
        return Math.Clamp(1 - flatness, 0, 1);
    }

    private static double LinkPenaltyOf(PriceAxis axis, double againstLink)
    {
        if (axis.PresumesTrend())
            return double.Lerp(LeastTrendPenalty, GreatestTrendPenalty, againstLink);
        return axis.IsLinked() ? GreatestKnotPenalty * againstLink : 0;
    }

    private static void Fade(double[] scores, double kept)
    {
        var best = scores.Max();
        foreach (ref var score in scores.AsSpan())
            score = kept * (score - best);
    }

    private static void AddLogs(Span<float> masses, double weight, double[] scores)
    {
        TensorPrimitives.Log(masses, masses);
        for (var blend = 0; blend < scores.Length; blend++)
            scores[blend] += weight * masses[blend];
    }

    /// <summary>Turns log-likelihoods into probabilities.</summary>
    private static void Normalise(Span<double> scores)
    {
        TensorPrimitives.Subtract(scores, TensorPrimitives.Max<double>(scores), scores);
        TensorPrimitives.SoftMax<double>(scores, scores);
    }

    /// <summary>Every way of sharing some steps among some regressions.</summary>
    private static IEnumerable<float[]> Grid(int regressions, int steps) =>
        regressions == 1
            ?
            [
                [(float)steps / Steps],
            ]
            : from first in Enumerable.Range(0, steps + 1)
            from rest in Grid(regressions - 1, steps - first)
            select (float[])[(float)first / Steps, .. rest];
}

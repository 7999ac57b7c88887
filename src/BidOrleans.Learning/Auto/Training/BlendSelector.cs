using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace BidOrleans.Learning.Auto.Training;

/// <summary>
/// Chooses the shares of the blend. It scores a grid of blends on each outcome before that outcome is learned, and
/// averages them by their likelihood, as in Cover's universal portfolio (1991).
/// </summary>
[SkipLocalsInit]
internal sealed class BlendSelector(double[] regressionScores, double[] landscapeScores, double disagreement)
{
    private const int Steps = 4;
    private const int Log = (int)PriceAxis.Log;
    private const int Markup = (int)PriceAxis.Markup;

    /// <summary>A regression with less than this share is left out of the bid.</summary>
    private const float LeastShare = 0.05f;
    private const float LeastLandscapeShare = 0.3f;

    // What a mixture of regressions, and the landscape, must gain in log-likelihood to be worth their extra noise.
    private const double MixturePenalty = 2;
    private const double LandscapePenalty = 2;

    /// <summary>A regression that trails the best blend by this much log-likelihood is not about to be needed.</summary>
    private const double FarBehind = 50;

    private static readonly float[][] Blends = [.. Grid()];
    private static readonly float[] LandscapeShares = [0, 0.25f, 0.5f, 0.75f, 1];

    public BlendSelector()
        : this(new double[Blends.Length], new double[LandscapeShares.Length], 0) { }

    /// <summary>
    /// From wins alone, a wrong link between value and price predicts our usual bids as well as the right one, and bids
    /// worse. So the markup regression, which has the link, must win a clear part of its disagreement with the log one:
    /// the truth would win half of the squared differences, and their root is the standard error.
    /// </summary>
    private double LinkPenalty => (0.2 * disagreement) + (0.5 * Math.Sqrt(disagreement));

    public static BlendSelector Read(BinaryReader reader) =>
        new(reader.ReadArray<double>(), reader.ReadArray<double>(), reader.ReadDouble());

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(regressionScores);
        writer.WriteArray(landscapeScores);
        writer.Write(disagreement);
    }

    /// <summary>Scores the blends by the chance that each regression gave to what happened.</summary>
    public void ScoreRegressions(in Observation outcome, ReadOnlySpan<float> masses)
    {
        Span<float> mixed = stackalloc float[IKernel.Block];
        for (var blend = 0; blend < Blends.Length; blend++)
        {
            mixed[blend] =
                (Blends[blend][0] * masses[0]) + (Blends[blend][1] * masses[1]) + (Blends[blend][2] * masses[2]);
        }

        mixed[^1] = masses[Markup] / masses[Log];
        AddLogs(mixed, outcome.Weight, regressionScores);
        if (!outcome.IsPriced)
            disagreement += outcome.Weight * mixed[^1] * mixed[^1];
    }

    public void ScoreLandscape(in Observation outcome, float smoothMass, float correctedMass)
    {
        Span<float> mixed = stackalloc float[IKernel.Block / 2];
        mixed.Fill(1);
        for (var blend = 0; blend < LandscapeShares.Length; blend++)
            mixed[blend] = float.Lerp(smoothMass, correctedMass, LandscapeShares[blend]);
        AddLogs(mixed, outcome.Weight, landscapeScores);
    }

    public void Fade(double kept)
    {
        disagreement *= kept;
        Fade(regressionScores, kept);
        Fade(landscapeScores, kept);
    }

    public float[] RegressionShares()
    {
        var beliefs = new double[Blends.Length];
        for (var blend = 0; blend < beliefs.Length; blend++)
        {
            var isMixture = Array.IndexOf(Blends[blend], 1) < 0;
            beliefs[blend] =
                regressionScores[blend] - (isMixture ? MixturePenalty : 0) - (Blends[blend][Markup] * LinkPenalty);
        }

        Normalise(beliefs);
        var shares = new float[PriceModel.RegressionCount];
        for (var blend = 0; blend < beliefs.Length; blend++)
            TensorPrimitives.MultiplyAdd(Blends[blend], (float)beliefs[blend], shares, shares);
        foreach (ref var share in shares.AsSpan())
            share = share < LeastShare ? 0 : share;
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

    public bool IsFarBehind(int regression)
    {
        var alone = Array.FindIndex(Blends, blend => blend[regression] == 1);
        return regressionScores[alone] < regressionScores.Max() - FarBehind;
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
    private static void Normalise(double[] scores)
    {
        TensorPrimitives.Subtract(scores, scores.Max(), scores);
        TensorPrimitives.SoftMax<double>(scores, scores);
    }

    private static IEnumerable<float[]> Grid() =>
        from first in Enumerable.Range(0, Steps + 1)
        from second in Enumerable.Range(0, Steps + 1 - first)
        select new[] { (float)first / Steps, (float)second / Steps, (float)(Steps - first - second) / Steps };
}

using BidOrleans.Learning.Noise;

namespace BidOrleans.Learning.Paper;

/// <summary>Algorithm 1: the noise is known, and the weights come from wins and losses.</summary>
internal sealed class KnownNoisePolicy(PolicySettings settings) : PaperPolicy(settings)
{
    protected override LinearFit Estimate(Episode episode)
    {
        var precision = episode.Scale / Settings.Sigma ?? 10;
        return WinLikelihood.Maximize(
            episode,
            NoiseFamily.Named(Settings.Noise),
            new(Settings.WeightBound, precision, precision)
        );
    }
}

namespace BidOrleans.Learning.Auto;

/// <summary>How the experts have done on unseen outcomes, and the shares of the blend that this earns them.</summary>
/// <param name="Verdicts">The latest, oldest first.</param>
/// <param name="Scores">Each expert's log-likelihood, fading over half of the committee's memory.</param>
/// <param name="Shares">Each expert's share. They add up to 1.</param>
internal sealed record TrackRecord(Verdict[] Verdicts, double[] Scores, float[] Shares)
{
    private const int MaxVerdicts = 4096;
    private const int Rounds = 30;

    /// <summary>An expert with less than this is left out of the bid.</summary>
    private const float LeastShare = 0.05f;

    /// <summary>With no evidence, the regressions share alike, and the landscape has too little data.</summary>
    public static TrackRecord Empty { get; } = new([], new double[Blend.Experts], [0.25f, 0.25f, 0.25f, 0.25f, 0]);

    public static TrackRecord Read(BinaryReader reader) =>
        new(reader.ReadArray<Verdict>(), reader.ReadArray<double>(), reader.ReadArray<float>());

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(Verdicts);
        writer.WriteArray(Scores);
        writer.WriteArray(Shares);
    }

    public TrackRecord With(Verdict[] fresh, int memory)
    {
        Verdict[] verdicts = [.. Verdicts, .. fresh];
        verdicts = verdicts[^Math.Min(verdicts.Length, Math.Clamp(memory / 2, 200, MaxVerdicts))..];
        var fade = Math.Exp(-2.0 * fresh.Length / memory);
        double[] scores =
        [
            .. Scores.Select((score, expert) => (fade * score) + fresh.Sum(verdict => Math.Log(verdict.Mass[expert]))),
        ];
        return verdicts.Length == 0 ? this : new(verdicts, scores, Stack(verdicts, scores));
    }

    /// <summary>
    /// A limited number of EM steps toward the mixture that would have predicted best, from a start that favours the best score.
    /// Where experts complement each other the steps find it. Where they are nearly alike, as they are when only wins are seen,
    /// the best one keeps most of the weight.
    /// </summary>
    private static float[] Stack(Verdict[] verdicts, double[] scores)
    {
        var shares = Array.ConvertAll(scores, score => (float)(0.04 + Math.Exp(0.4 * (score - scores.Max()))));
        Span<float> credit = stackalloc float[Blend.Experts];
        for (var round = 0; round < Rounds; round++)
        {
            credit.Clear();
            foreach (ref readonly var verdict in verdicts.AsSpan())
            {
                var weight = 1 / Verdict.Mix(verdict.Mass, shares);
                for (var expert = 0; expert < Blend.Experts; expert++)
                    credit[expert] += verdict.Mass[expert] * weight;
            }

            // EM creeps, so small steps are made three times as long.
            var sum = shares.Sum();
            for (var expert = 0; expert < Blend.Experts; expert++)
            {
                shares[expert] = Math.Max(
                    1e-6f,
                    shares[expert] / sum * Stretch(sum * credit[expert] / verdicts.Length)
                );
            }
        }

        var least = LeastShare * shares.Sum();
        var total = shares.Where(share => share >= least).Sum();
        return Array.ConvertAll(shares, share => share >= least ? share / total : 0);
    }

    private static float Stretch(float ratio) => ratio * MathF.Pow(Math.Clamp(ratio, 0.97f, 1.03f), 2);
}

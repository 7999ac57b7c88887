namespace BidOrleans.Learning.Auto.Prices;

/// <summary>How the prices of one set of auctions have behaved.</summary>
[ProtoContract]
internal struct PriceRecord
{
    /// <summary>The counts of signs are halved when they cover this many prices.</summary>
    private const int Window = 1024;

    /// <summary>The log-likelihood by which a category must stand out before it becomes a suspect.</summary>
    private const double LeastEvidence = 6;
    private const double HonestContradictions = 0.005;

    [ProtoMember(1)]
    public PriceMonitor Wins;

    [ProtoMember(2)]
    public PriceMonitor Losses;

    public readonly bool IsFaulty => Wins.Symptom != Symptom.None || Losses.Symptom != Symptom.None;

    public readonly float Priced => Wins.Signs.Priced + Losses.Signs.Priced;

    /// <summary>
    /// A contradiction on a loss says more of the cause than the gap that the same fault leaves among the wins.
    /// </summary>
    public readonly PriceFault Fault =>
        Wins.Symptom == Symptom.None || (Wins.Symptom == Symptom.Gap && Losses.Symptom != Symptom.None)
            ? Losses.Diagnose(isOfWins: false)
            : Wins.Diagnose(isOfWins: true);

    public readonly bool HasFullWins => Wins.Signs.Priced > Window;

    public readonly bool HasFullLosses => Losses.Signs.Priced > Window;

    public void Add(bool won, bool isNovel, in PriceSigns signs)
    {
        if (signs.Priced > 0)
            (won ? ref Wins : ref Losses).Add(signs);

        // Where wins are priced too, a price that is too high shows as a contradiction, and a gap may be the market's
        // own.
        if (isNovel && !(won && signs.Priced > 0))
            (won ? ref Losses : ref Wins).AddOpposite();
    }

    public void Fade(bool wins, bool losses)
    {
        if (wins)
            Wins.Signs.Halve();
        if (losses)
            Losses.Signs.Halve();
    }

    /// <summary>
    /// The log-likelihood ratio that these auctions, and not the rest of <paramref name="all"/>, are at fault. 0 if
    /// they are not.
    /// </summary>
    public readonly double FaultEvidence(in PriceRecord all) =>
        Math.Max(FaultEvidence(Wins, all.Wins), FaultEvidence(Losses, all.Losses));

    private static double FaultEvidence(in PriceMonitor part, in PriceMonitor all)
    {
        if (part.Symptom == Symptom.None)
            return 0;
        var (count, of) = part.Rate(part.Symptom);
        var (countInAll, ofAll) = all.Rate(part.Symptom);
        var rate = count / (of + 1.0);
        var restCount = Math.Max(0, countInAll - count);
        var rest = Math.Max(0, ofAll - of);
        var restRate = (restCount + 1) / (rest + 2.0);

        // Far prices are usual even when they are honest, so a gap stands out by its lack of near ones.
        var standsOut = part.Symptom == Symptom.Gap ? 3 * (1 - rate) < 1 - restRate : rate > 3 * restRate;

        // Rounding hurts cheap auctions most, which does not make it their fault.
        var isRoundedEverywhere =
            part.Diagnose(isOfWins: true) == PriceFault.Rounded && restRate > HonestContradictions;
        if (!standsOut || isRoundedEverywhere)
            return 0;
        var pooled = (count + restCount + 1) / (of + rest + 2.0);
        var evidence = (of * Divergence(rate, pooled)) + (rest * Divergence(restRate, pooled));
        return evidence > LeastEvidence ? evidence : 0;
    }

    /// <summary>The Kullback–Leibler divergence between two Bernoulli distributions.</summary>
    private static double Divergence(double p, double q) =>
        (p * Math.Log(p / q)) + ((1 - p) * Math.Log((1 - p) / (1 - q)));
}

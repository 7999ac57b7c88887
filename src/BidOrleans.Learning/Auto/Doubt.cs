using MathNet.Numerics.Statistics;

namespace BidOrleans.Learning.Auto;

/// <summary>
/// A suspicion that the market has moved. It is confirmed only if the few outcomes since then teach a better model than
/// all those before did, which is what it means for old data to have stopped predicting.
/// </summary>
/// <param name="Before">The blend that was surprised.</param>
/// <param name="Outcomes">How many outcomes have come since the episode that surprised it, which was itself partly from before.</param>
internal sealed record Doubt(Blend Before, int Outcomes)
{
    private const double SurpriseErrors = 4;
    private const double ProofErrors = 2;

    /// <summary>A doubt, if the count of wins or the log loss is four standard errors from what was expected.</summary>
    public static Doubt? Raise(Committee committee, Verdict[] fresh)
    {
        if (fresh.Length == 0)
            return null;
        var chances = Array.ConvertAll(fresh, verdict => (double)Verdict.Mix(verdict.AtBid, committee.Record.Shares));
        var extraWins = fresh.Sum(verdict => verdict.Won) - chances.Sum();
        double Loss(Verdict verdict) => -Math.Log(Verdict.Mix(verdict.Mass, committee.Record.Shares));
        var (usual, deviation) = committee.Record.Verdicts.Select(Loss).MeanStandardDeviation();
        var surprised =
            Math.Abs(extraWins) > SurpriseErrors * Math.Sqrt(1 + chances.Sum(chance => chance * (1 - chance)))
            || fresh.Average(Loss) - usual
                > SurpriseErrors
                    * deviation
                    * Math.Sqrt((1.0 / fresh.Length) + (1.0 / committee.Record.Verdicts.Length));
        return surprised ? new(committee.Blend, 0) : null;
    }

    public bool IsRipe(Committee committee) => Outcomes > Math.Clamp(committee.Memory / 6, 200, 1500);

    /// <summary>Whether to fit everything again ahead of time. The wait keeps a market that surprises often from costing more than twice as much.</summary>
    public bool CallsForRebuild(Committee committee) =>
        IsRipe(committee) && committee.SinceRebuild > committee.Memory / 10;

    /// <summary>A committee that knows only the outcomes since, if on their last third it beats <see cref="Before"/> and keeps up with <paramref name="current"/>.</summary>
    public Committee? Successor(Committee current, ReadOnlyMemory<Observation> observations, Draw draw)
    {
        var since = observations[^Math.Min(Outcomes, observations.Length)..];
        var proof = since.Span[^(since.Length / 3)..];
        var newcomer = Committee.Found(since[..^proof.Length], draw);
        var (gain, error) = Verdict.Advantage(newcomer.Blend, Before, proof);
        var verdicts = newcomer.Judge(proof);
        var (lead, leadDeviation) = verdicts
            .Reverse()
            .Zip(current.Record.Verdicts.Reverse(), (ours, theirs) =>
                Math.Log(
                    Verdict.Mix(ours.Mass, newcomer.Record.Shares) / Verdict.Mix(theirs.Mass, current.Record.Shares)
                )
            )
            .MeanStandardDeviation();
        return gain > ProofErrors * error && lead > -leadDeviation / Math.Sqrt(proof.Length)
            ? newcomer.Learn(since, verdicts, draw)
            : null;
    }
}

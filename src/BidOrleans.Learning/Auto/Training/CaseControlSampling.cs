namespace BidOrleans.Learning.Auto.Training;

/// <summary>
/// How outcomes are being sampled, as their weights show. A loss of weight 20 stands for twenty losses, but it is not
/// twenty pieces of evidence, and a learner that took it so would grow sure of its sampling noise. So outcomes are
/// learned as in a case-control study (Prentice and Pyke 1979): each counts about once, against odds of a win that are
/// raised by as much as losses are thinned.
/// </summary>
[ProtoContract]
internal struct CaseControlSampling
{
    [ProtoMember(1)]
    private TypicalWeight wins;

    [ProtoMember(2)]
    private TypicalWeight losses;

    /// <summary>Whether there is nothing to allow for.</summary>
    public readonly bool IsNone => wins.Value == 1 && losses.Value == 1;

    /// <summary>By how much sampling raises the log-odds of a win.</summary>
    public readonly double LogOddsRise => Math.Log(losses.Value / wins.Value);

    /// <summary>Takes note of the weights of outcomes that are about to be learned.</summary>
    public void Add(ReadOnlySpan<Observation> outcomes)
    {
        foreach (ref readonly var outcome in outcomes)
            (outcome.Won ? ref wins : ref losses).Add(outcome.Weight);
    }

    /// <summary>
    /// The outcome with only the part of its weight that <see cref="LogOddsRise"/> does not account for.
    /// </summary>
    public readonly Observation AgainstRaisedOdds(in Observation outcome) =>
        outcome with
        {
            Weight = outcome.Weight / (outcome.Won ? wins : losses).Value,
        };

    /// <summary>
    /// The outcome with the weight that it deserves against unraised odds: its own, over the design effect at the bid's
    /// forecast chance (Kish 1965). That does not depend on the outcome, so it adds no bias.
    /// </summary>
    public readonly Observation AgainstTrueOdds(in Observation outcome, double chance) =>
        outcome with
        {
            Weight = outcome.Weight / double.Lerp(wins.Value, losses.Value, chance),
        };

    /// <summary>The mean of recent weights, in which each counts by itself.</summary>
    [ProtoContract]
    private struct TypicalWeight
    {
        private const double Kept = 1 - (1.0 / 256);

        [ProtoMember(1)]
        private double weights;

        [ProtoMember(2)]
        private double squares;

        public readonly double Value => Math.Abs(squares - weights) > 1e-3 * weights ? squares / weights : 1;

        public void Add(double weight)
        {
            weights = (Kept * weights) + weight;
            squares = (Kept * squares) + (weight * weight);
        }
    }
}

namespace BidOrleans.Engine.Markets;

/// <summary>Holds a member's outcomes to its market's, in order, and marks those that disagree.</summary>
internal sealed class MemberCheck(MarketNorm norm, MarketAgreement before)
{
    /// <summary>
    /// A win outweighs this many expected ones, so a member that wins a tenth of its forecast is not at fault.
    /// </summary>
    private const double WeightOfAWin = 10;

    // The evidence of a price that is outside the market's bounds, and of one that is inside.
    private const double WeightOfAStray = 3;
    private const double WeightOfAFit = 0.5;

    private readonly (double Least, double Greatest) bounds = norm.Prices.Bounds();
    private Suspicion neverWins = before.NeverWins;
    private Suspicion otherUnit = before.OtherUnit;

    public MarketAgreement Agreement => before with { NeverWins = neverWins, OtherUnit = otherUnit };

    public bool Disagrees => neverWins.IsFound || otherUnit.IsFound;

    /// <summary>The outcomes that agree. A fault is dated back to where its evidence began.</summary>
    public List<NumberedOutcome> Sift(List<NumberedOutcome> outcomes)
    {
        var agreeing = new List<NumberedOutcome>(outcomes.Count);
        var (beforeNoWins, beforeOtherUnit) = (0, 0);
        foreach (var outcome in outcomes)
        {
            Weigh(outcome.Record);
            if (!Disagrees)
            {
                agreeing.Add(outcome);
                beforeNoWins = neverWins.Evidence == 0 ? agreeing.Count : beforeNoWins;
                beforeOtherUnit = otherUnit.Evidence == 0 ? agreeing.Count : beforeOtherUnit;
                continue;
            }

            var sound = Math.Min(agreeing.Count, neverWins.IsFound ? beforeNoWins : beforeOtherUnit);
            agreeing.RemoveRange(sound, agreeing.Count - sound);
        }

        return agreeing;
    }

    private void Weigh(in LogRecord record)
    {
        var outcome = record.ToObservation().WithoutContradiction();
        if (outcome.Lower > bounds.Greatest || outcome.Upper is > 0 and var upper && upper < bounds.Least)
            otherUnit = otherUnit.With(WeightOfAStray);
        else if (outcome.Won || outcome.IsExact)
            otherUnit = otherUnit.With(-WeightOfAFit);
        // A loss that comes with a price above the bid is no fault, however sure the bid was.
        if (outcome.Won)
            neverWins = neverWins.With(-WeightOfAWin);
        else if (!outcome.IsExact && record.Issued.WinProbability > 0 && norm.Wins >= Proposal.FewestWinsToBelieve)
            neverWins = neverWins.With(record.Issued.WinProbability);
    }
}

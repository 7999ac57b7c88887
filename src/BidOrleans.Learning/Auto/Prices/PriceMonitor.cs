using BidOrleans.Learning.Numerics;

namespace BidOrleans.Learning.Auto.Prices;

/// <summary>How prices have gone wrong.</summary>
internal enum Symptom
{
    None,
    Contradictions,
    Echoes,

    /// <summary>
    /// No price is ever near our bid, which is how a wrong unit shows when only wins, or only losses, are priced.
    /// </summary>
    Gap,
}

/// <summary>
/// Watches the prices of some auctions' wins, or of their losses. The two are watched apart, since a fault may show on
/// every win and wins may be one outcome in a hundred.
/// </summary>
[ProtoContract]
internal struct PriceMonitor
{
    /// <summary>
    /// A gap counts after this many far prices, and as many outcomes of the other kind, with no near price between.
    /// </summary>
    private const int GapLength = 40;

    /// <summary>Fewer will do when there has never been a near price.</summary>
    private const int FirstGapLength = 14;

    // The evidence that raises a CUSUM's alarm, and the most that it keeps.
    private const float Threshold = 10;
    private const float Cap = 14;

    /// <summary>This many contradictions in a row show that every price is wrong.</summary>
    private const int LongRun = 8;

    /// <summary>The sum of recent signs.</summary>
    [ProtoMember(1)]
    public PriceSigns Signs;

    [ProtoMember(2)]
    private Cusum contradictions;

    [ProtoMember(3)]
    private Cusum echoes;

    [ProtoMember(4)]
    private int farPrices;

    [ProtoMember(5)]
    private int oppositeOutcomes;

    [ProtoMember(6)]
    private int contradictionsInARow;

    public readonly Symptom Symptom
    {
        get
        {
            if (echoes.IsRaised)
                return Symptom.Echoes;
            if (contradictions.IsRaised)
                return Symptom.Contradictions;
            var length = Signs.Far == Signs.Novel ? FirstGapLength : GapLength;
            return farPrices >= length && oppositeOutcomes >= length ? Symptom.Gap : Symptom.None;
        }
    }

    /// <summary>How many recent outcomes showed a symptom, and how many could have.</summary>
    public readonly (float Count, float Of) Rate(Symptom symptom) =>
        symptom switch
        {
            Symptom.Contradictions => (Signs.Contradictions, Signs.Priced),
            Symptom.Echoes => (Signs.Echoes, Signs.Novel),
            _ => (Signs.Far, Signs.Novel),
        };

    public void Add(in PriceSigns signs)
    {
        Signs.Add(signs, 1);

        // The steps are log-likelihood ratios: of 6% contradictions against 0.5%, and of 90% echoes against 30%.
        contradictions = contradictions.With(signs.Contradictions > 0 ? 2.5f : -0.057f, Threshold, Cap);
        contradictionsInARow = signs.Contradictions > 0 ? Math.Min(contradictionsInARow + 1, LongRun) : 0;
        if (signs.Novel == 0)
            return;
        echoes = echoes.With(signs.Echoes > 0 ? 1.1f : -1.95f, Threshold, Cap);
        farPrices = signs.Far > 0 ? Math.Min(farPrices + 1, GapLength) : 0;
        oppositeOutcomes = signs.Far > 0 ? oppositeOutcomes : 0;
    }

    /// <summary>A novel bid had the other outcome, so prices must cross our bids somewhere.</summary>
    public void AddOpposite() => oppositeOutcomes = Math.Min(oppositeOutcomes + 1, GapLength);

    public readonly PriceFault Diagnose(bool isOfWins)
    {
        var symptom = Symptom;
        if (symptom == Symptom.None)
            return PriceFault.None;
        if (symptom == Symptom.Echoes)
            return PriceFault.Echo;
        if (Signs.Zeros > 0.9 * Rate(symptom).Count && symptom == Symptom.Gap)
            return PriceFault.Zero;
        if (symptom == Symptom.Gap)
            return isOfWins ? PriceFault.TooLow : PriceFault.TooHigh;
        if (Signs.Zeros > 0.9 * (contradictionsInARow == LongRun ? Signs.Contradictions : Signs.Priced))
            return PriceFault.Zero;
        if (Signs.RoundContradictions > 0.8 * Signs.Contradictions)
            return PriceFault.Rounded;
        return isOfWins ? PriceFault.TooHigh : PriceFault.TooLow;
    }
}

namespace BidOrleans.Learning.Auto.Prices;

/// <summary>
/// What one outcome shows of its price's honesty, as 0 or 1 in each field, or the sum of that over many outcomes.
/// </summary>
[ProtoContract]
internal struct PriceSigns
{
    /// <summary>A price within this share of our bid is that bid, written with fewer digits.</summary>
    private const double EchoTolerance = Observation.Tick;

    /// <summary>Where some bids win and some lose, honest prices often fall within this factor of the bid.</summary>
    private const double NearFactor = 1.5;

    [ProtoMember(1)]
    public float Priced;

    [ProtoMember(2)]
    public float Contradictions;

    /// <summary>Contradictions by a round price that is close to the bid.</summary>
    [ProtoMember(3)]
    public float RoundContradictions;

    [ProtoMember(4)]
    public float Zeros;

    /// <summary>
    /// Priced outcomes of a novel bid: one that is not at the floor, nor at a price that competitors are known to bid.
    /// </summary>
    [ProtoMember(5)]
    public float Novel;

    /// <summary>Those whose price is the bid.</summary>
    [ProtoMember(6)]
    public float Echoes;

    /// <summary>Those whose price is nowhere near the bid.</summary>
    [ProtoMember(7)]
    public float Far;

    public static PriceSigns Of(in Observation outcome, bool isNovel)
    {
        if (!outcome.IsPriced)
            return default;
        var ratio = outcome.Price / outcome.Bid;
        var isNear = ratio is > 1 / NearFactor and < NearFactor;
        var contradicts = Observation.Contradicts(outcome.Bid, outcome.Won, outcome.Price);
        return new()
        {
            Priced = 1,
            Contradictions = contradicts ? 1 : 0,
            RoundContradictions = contradicts && (isNear || outcome.Price == 0) && IsRound(outcome.Price) ? 1 : 0,
            Zeros = outcome.Price == 0 ? 1 : 0,
            Novel = isNovel ? 1 : 0,
            Echoes = isNovel && Math.Abs(ratio - 1) < EchoTolerance ? 1 : 0,
            Far = isNovel && !isNear ? 1 : 0,
        };
    }

    public void Add(in PriceSigns other, float amount)
    {
        Priced += amount * other.Priced;
        Contradictions += amount * other.Contradictions;
        RoundContradictions += amount * other.RoundContradictions;
        Zeros += amount * other.Zeros;
        Novel += amount * other.Novel;
        Echoes += amount * other.Echoes;
        Far += amount * other.Far;
    }

    public void Halve() => Add(this with { }, -0.5f);

    /// <summary>Whether a price has at most three significant digits.</summary>
    private static bool IsRound(double price)
    {
        if (price == 0)
            return true;
        var digits = price / Math.Pow(10, Math.Floor(Math.Log10(price)) - 2);
        return Math.Abs(digits - Math.Round(digits)) < 1e-6;
    }
}

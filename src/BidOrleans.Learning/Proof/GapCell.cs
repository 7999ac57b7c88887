namespace BidOrleans.Learning.Proof;

/// <summary>A way to sort auctions into strata, by what was known before each.</summary>
internal enum Sorting : short
{
    /// <summary>
    /// By the chance that was forecast for our bid. It reaches bids far from the buyer's, and leans on the model.
    /// </summary>
    ByForecast,

    /// <summary>
    /// By our bid's share of the value. It leans on nothing, and must extrapolate to bids far from the buyer's.
    /// </summary>
    ByShare,
}

/// <summary>
/// Where an auction lies in a <see cref="Counterfactual"/>: its stratum, and the bin of its gap, log(the buyer's bid /
/// ours).
/// </summary>
[ProtoContract]
internal readonly record struct GapKey(
    [property: ProtoMember(1)] Sorting Sorting,
    [property: ProtoMember(2)] short Stratum,
    [property: ProtoMember(3)] short Bin
)
{
    private const int ForecastStrata = 16;
    private const int ShareStrata = 20;

    /// <summary>
    /// The bin of a bid that the buyer did not make, or made under the floor. Its loss says nothing of prices.
    /// </summary>
    public const short NoEvidence = short.MinValue;

    public const double WidestGap = BinsEachSide * BinWidth;

    private const double BinWidth = 0.04;
    private const int BinsEachSide = 30;

    /// <summary>Strata of forecasts are even in the log of the odds, from this on.</summary>
    private const double LeastLogOdds = -6.3;
    private const double StratumWidth = 0.6;

    public double Gap => (Bin + 0.5) * BinWidth;

    /// <summary>Whether the buyer bid at least as much as we would have.</summary>
    public bool IsAbove => Bin >= 0;

    public static GapKey Of(Sorting sorting, in PastAuction auction, Quote ours)
    {
        var stratum =
            sorting == Sorting.ByForecast
                ? StratumOf(ours.WinProbability)
                : (short)Math.Clamp(ShareStrata * ours.Bid / auction.Value, 0, ShareStrata - 1);
        if (auction.Bid < auction.Floor || (auction.Bid == 0 && !auction.Won))
            return new(sorting, stratum, NoEvidence);
        var gap = auction.Bid == ours.Bid ? 0 : Math.Log(auction.Bid / ours.Bid);
        return new(sorting, stratum, (short)Math.Clamp(Math.Floor(gap / BinWidth), -BinsEachSide, BinsEachSide - 1));
    }

    public static short StratumOf(double chance) =>
        (short)Math.Clamp((Math.Log(chance / (1 - chance)) - LeastLogOdds) / StratumWidth, 0, ForecastStrata - 1);

    /// <summary>The chance in the middle of a stratum.</summary>
    public static double ChanceOf(int stratum) => 1 / (1 + Math.Exp(-LeastLogOdds - ((stratum + 0.5) * StratumWidth)));
}

/// <summary>The sums of the auctions at one <see cref="GapKey"/>.</summary>
/// <param name="Weight">The sum of the auctions' weights as evidence.</param>
/// <param name="SquaredWeight">The sum of their squares.</param>
/// <param name="WonWeight">The weight of those that the buyer won.</param>
/// <param name="SureWeight">The weight of those that our bid surely wins.</param>
/// <param name="Undecided">What our bids would earn if they won every auction that is not decided.</param>
/// <param name="UndecidedLoggedSpend">What the buyer paid in those auctions.</param>
[ProtoContract]
internal readonly record struct GapCell(
    [property: ProtoMember(1)] double Weight,
    [property: ProtoMember(2)] double SquaredWeight,
    [property: ProtoMember(3)] double WonWeight,
    [property: ProtoMember(4)] double SureWeight,
    [property: ProtoMember(5)] Earnings Undecided,
    [property: ProtoMember(6)] double UndecidedLoggedSpend
)
{
    public static GapCell operator +(GapCell a, GapCell b) =>
        new(
            a.Weight + b.Weight,
            a.SquaredWeight + b.SquaredWeight,
            a.WonWeight + b.WonWeight,
            a.SureWeight + b.SureWeight,
            a.Undecided + b.Undecided,
            a.UndecidedLoggedSpend + b.UndecidedLoggedSpend
        );
}

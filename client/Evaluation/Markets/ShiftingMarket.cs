using MathNet.Numerics.Distributions;

namespace BidOrleans.Evaluation.Markets;

/// <summary>
/// A day of 48 periods, in each of which all prices and all values have a level of their own. No feature tells the
/// period, so a shader must follow the levels as they move.
/// </summary>
internal sealed class ShiftingMarket : Market
{
    private const int Periods = 48;
    private const int Placements = 30;

    // Each period's level keeps this share of the last one's, and adds a step of this deviation.
    private const double Persistence = 0.8;
    private const double Step = 0.15;

    private readonly long seed;
    private readonly long auctions;
    private readonly double[] priceLevels = new double[Periods];
    private readonly double[] valueLevels = new double[Periods];
    private readonly double[] lifts = new double[Placements];

    public ShiftingMarket(long seed, long auctions)
    {
        this.seed = seed;
        this.auctions = auctions;
        var draw = DrawFor(seed, -1);
        for (var period = 1; period < Periods; period++)
        {
            priceLevels[period] = Normal.InvCDF(Persistence * priceLevels[period - 1], Step, draw.Next());
            valueLevels[period] = Normal.InvCDF(Persistence * valueLevels[period - 1], Step, draw.Next());
        }

        for (var placement = 0; placement < Placements; placement++)
            lifts[placement] = Normal.InvCDF(0, 0.3, draw.Next());
    }

    public override IReadOnlyList<string> Columns { get; } = ["placement"];

    public override PolicySettings Known { get; } = new() { MaxBid = 5, Sigma = 0.3 };

    public override AuctionRow At(long index)
    {
        var draw = DrawFor(seed, index);
        var period = Math.Min(Periods - 1, index * Periods / auctions);
        var placement = draw.Below(Placements);
        var worth = Normal.InvCDF(0, 0.5, draw.Next());
        var law = new LogNormalLaw(priceLevels[period] + lifts[placement] + (0.1 * worth), spread: 0.25);
        return new(Math.Exp(valueLevels[period] + worth), 0, law.Sample(ref draw), [new(0, $"p{placement}")])
        {
            Law = law,
        };
    }
}

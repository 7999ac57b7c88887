using BidOrleans.Learning;
using MathNet.Numerics.Distributions;

namespace BidOrleans.Evaluation.Markets;

/// <summary>
/// Display advertising in CPM dollars: log-normal prices whose level and spread depend on the site, with a long tail of sites,
/// floors, and a viewability that is sometimes missing. With spikes, each site also has two rivals who bid fixed round prices.
/// </summary>
internal sealed class DisplayMarket : Market
{
    private static readonly (string Name, double Lift)[] Sizes =
    [
        ("300x250", 0),
        ("728x90", -0.25),
        ("320x50", -0.6),
        ("300x600", 0.45),
    ];
    private static readonly (string Name, double Lift)[] Devices = [("phone", 0), ("desktop", 0.2), ("tablet", -0.1)];
    private static readonly double[] Floors = [0, 0, 0.25, 0.5, 1, 1.5];

    private readonly long seed;
    private readonly Site[] sites = new Site[300];

    public DisplayMarket(long seed, bool spikes)
    {
        this.seed = seed;
        var draw = DrawFor(seed, -1);
        for (var s = 0; s < sites.Length; s++)
        {
            var level = 0.5 + (0.5 * Gaussian(ref draw));
            double Round(double price) => Math.Max(1, Math.Round(price * 4)) / 4;
            double[] prices = spikes
                ? [Round(Math.Exp(level + draw.Between(-0.6, 0))), Round(Math.Exp(level + draw.Between(0, 0.6)))]
                : [];
            sites[s] = new(
                $"site{s + 1}.example",
                level,
                draw.Between(0.25, 0.7),
                Floors[draw.Below(Floors.Length)],
                prices
            );
        }
    }

    public override IReadOnlyList<string> Columns { get; } = ["site", "size", "device", "viewability"];

    public override PolicySettings Known { get; } = new() { MaxBid = 20, Sigma = 1 };

    public override AuctionRow At(long index)
    {
        var draw = DrawFor(seed, index);
        var site = sites[(int)Math.Pow(sites.Length + 1, draw.Next()) - 1];
        var (size, device, viewability) = (
            Sizes[draw.Below(Sizes.Length)],
            Devices[draw.Below(Devices.Length)],
            Math.Round(draw.Between(0.2, 1), 2)
        );
        Cell[] cells = [new(0, site.Name), new(1, size.Name), new(2, device.Name), new(3, null, viewability)];
        if (draw.Next() < 0.1)
            (cells, viewability) = (cells[..^1], 0.6);

        var law = new Law(site.Level + size.Lift + device.Lift + (0.8 * (viewability - 0.6)), site.Spread, site.Spikes);
        var value = Math.Exp(1.1 + (0.6 * (law.Level - 0.5)) + (0.4 * Gaussian(ref draw)));
        var spike = (int)(draw.Next() / Law.SpikeMass);
        var price =
            spike < site.Spikes.Length ? site.Spikes[spike] : Math.Exp(law.Level + (site.Spread * Gaussian(ref draw)));
        return new(value, site.Floor, Math.Max(site.Floor, price), cells) { Law = law };
    }

    private static double Gaussian(ref Draw draw) => Normal.InvCDF(0, 1, draw.Next());

    private sealed record Site(string Name, double Level, double Spread, double Floor, double[] Spikes);

    private sealed class Law(double level, double spread, double[] spikes) : PriceLaw
    {
        public const double SpikeMass = 0.25;

        public double Level => level;

        public override double Cdf(double bid) => Smooth(bid) + (SpikeMass * spikes.Count(spike => spike <= bid));

        /// <summary>Between two spikes the surplus has one peak or is best at the lower one, so a golden-section search of each stretch finds the best.</summary>
        public override double BestBid(double value, double floor)
        {
            double[] starts = [floor, .. spikes.Where(spike => spike > floor && spike < value)];
            return starts
                .Concat(starts.Select((start, k) => Peak(value, start, k + 1 < starts.Length ? starts[k + 1] : value)))
                .MaxBy(bid => (value - bid) * Cdf(bid));
        }

        private double Smooth(double bid) =>
            (1 - (SpikeMass * spikes.Length)) * Normal.CDF(level, spread, Math.Log(bid));

        private double Peak(double value, double low, double high)
        {
            const double Golden = 0.6180339887498949;
            var below = Cdf(low) - Smooth(low);
            double Surplus(double bid) => (value - bid) * (below + Smooth(bid));
            var (left, right) = (high - (Golden * (high - low)), low + (Golden * (high - low)));
            var (atLeft, atRight) = (Surplus(left), Surplus(right));
            for (var i = 0; i < 20; i++)
            {
                if (atLeft > atRight)
                {
                    (high, right, atRight) = (right, left, atLeft);
                    atLeft = Surplus(left = high - (Golden * (high - low)));
                }
                else
                {
                    (low, left, atLeft) = (left, right, atRight);
                    atRight = Surplus(right = low + (Golden * (high - low)));
                }
            }

            return (low + high) / 2;
        }
    }
}

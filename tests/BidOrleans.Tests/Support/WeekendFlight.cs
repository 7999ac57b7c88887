using BidOrleans.Simulator.World;

namespace BidOrleans.Tests.Support;

/// <summary>
/// A new campaign's flight, from a weekday until Sunday's end. The seed draws its length, the swing of its days, and a
/// budget of 15% to 45% of what it would spend with none.
/// </summary>
internal static class WeekendFlight
{
    private const double AuctionsPerWeekday = 3500;
    private static readonly DateTimeOffset End = new(2030, 3, 11, 0, 0, 0, TimeSpan.Zero);

    /// <summary>The share of its budget that it spends, and its surplus.</summary>
    /// <param name="seed">Of all that is drawn.</param>
    /// <param name="weekend">A day of the weekend's traffic, as a share of a weekday's.</param>
    public static (double Spent, double Surplus) Play(int seed, double weekend)
    {
        var random = new Random(seed);
        var (start, swing, share) = (
            End.AddDays(-random.Next(4, 8)),
            random.Between(0, 0.8),
            random.Between(0.15, 0.45)
        );
        List<(DateTimeOffset Time, double Value, double Price)> auctions = [];
        for (var time = start; time < End; )
        {
            var rate =
                AuctionsPerWeekday
                * (time >= End.AddDays(-2) ? weekend : 1)
                * (1 - (swing * Math.Cos(2 * Math.PI * time.TimeOfDay.TotalDays)));
            auctions.Add((time, 2 * Math.Exp(0.5 * random.Bell()), Math.Exp(0.5 * random.Bell())));
            time = time.AddDays(-Math.Log(1 - random.NextDouble()) / rate);
        }

        var total = share * Play(auctions, budget: null).Spend;
        var (spend, surplus) = Play(
            auctions,
            new()
            {
                Total = total,
                Start = start,
                End = End,
            }
        );
        return (spend / total, surplus);
    }

    private static (double Spend, double Surplus) Play(
        List<(DateTimeOffset Time, double Value, double Price)> auctions,
        Budget? budget
    )
    {
        var bidder = new Bidder(new()) { Budget = budget };
        var (spend, surplus) = (0.0, 0.0);
        foreach (var (time, value, price) in auctions)
        {
            var auction = new Auction(value, floor: 0, features: []);
            if (bidder.BidAt(auction, $"{time.Ticks}", time) is not { Bid: var bid })
                continue;

            bidder.Observe(auction, bid, bid >= price, price);
            (spend, surplus) = bid >= price ? (spend + bid, surplus + value - bid) : (spend, surplus);
        }

        return (spend, surplus);
    }
}

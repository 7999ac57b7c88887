namespace BidOrleans.Tests.Support;

/// <summary>
/// A shared market that puts every part of <c>auto</c> to work. Its prices drift, and pile up on round numbers. Member
/// 1 is told every price, though one exchange gives it the wrong unit. Member 2 is told none, and samples its losses.
/// Member 3 is told none either, and has thin margins. Data/format-3-model.zip depends on every draw.
/// </summary>
internal static class ThreeBuyers
{
    private const int Episode = 500;

    /// <summary>Bids in the auctions with these numbers, and fits after each episode.</summary>
    public static (Snapshot Snapshot, Checkpoint? Checkpoint) Play(
        Snapshot serving,
        Checkpoint? checkpoint,
        int from,
        int count
    )
    {
        var policy = Policies.Create(new());
        for (var start = from; start < from + count; start += Episode)
        {
            Observation[] outcomes = [.. Enumerable.Range(start, Episode).Select(number => Bid(serving, number))];
            var fit = policy.Fit(new(outcomes, Episode, serving, checkpoint));
            serving = fit.Snapshot ?? serving;
            checkpoint = fit.Checkpoint;
        }

        return (serving, checkpoint);
    }

    /// <summary>The quotes for 600 auctions that no test plays.</summary>
    public static Quote[] Quotes(Snapshot snapshot) =>
        [
            .. from number in Enumerable.Range(1_000_000, 600)
            let sale = Draw(number)
            select snapshot.For(sale.Member).Bid(sale.Auction, new((ulong)number)),
        ];

    public static Observation Bid(Snapshot snapshot, int number)
    {
        var (member, auction, price, isMisreported) = Draw(number);
        var quote = snapshot.For(member).Bid(auction, new(~(ulong)number));
        var won = quote.Bid >= price;
        var reported = isMisreported ? 10 * price : price;
        return new(auction, quote.Bid, won, member == 1 ? reported : double.NaN)
        {
            Member = member,
            Pick = quote.Pick,
            Weight = member == 2 && !won ? 2 : 1,
        };
    }

    private static (uint Member, Auction Auction, double Price, bool IsMisreported) Draw(int number)
    {
        var draw = new SeededRandom(new SeededRandom((ulong)number).NextBits());
        var member = (uint)(1 + (number % 3));
        var site = draw.Below(12);
        var exchange = draw.Below(4);
        var viewability = draw.Next();
        var value = draw.Between(1.5, 4);
        var level = (0.6 + (0.05 * site)) * (1 + (viewability / 2)) * (1 + (0.25 * Math.Sin(number / 700.0)));
        var price = member == 3 ? value * draw.Between(0.8, 1.02) : level * (0.5 + draw.Next());
        Feature[] features =
        [
            Feature.Categorical("site", $"{site}"),
            Feature.Categorical("exchange", $"{exchange}"),
            Feature.Numeric("viewability", viewability),
        ];
        var auction = new Auction(value, site % 3 * 0.2, features);
        return (member, auction, site < 6 && member != 3 ? Math.Ceiling(2 * price) / 2 : price, exchange == 0);
    }
}

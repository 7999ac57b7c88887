namespace BidOrleans.Tests.Learning;

public sealed class WarmupTests
{
    [Theory, InlineData(true), InlineData(false)]
    public void Where_values_are_ten_times_the_price_the_first_wins_cost_about_what_later_ones_do(bool tellsPrices)
    {
        var (bidder, random) = (new Bidder(new()), new Random(1));
        List<double> costs = [];
        for (var i = 0; costs.Count < 3000; i++)
        {
            var (auction, price) = (
                new Auction(20, floor: 0, features: []),
                2 * Math.Exp(MathNet.Numerics.Distributions.Normal.Sample(random, 0, 0.4))
            );
            var bid = bidder.Bid(auction, $"{i}")!.Value.Bid;
            bidder.Observe(auction, bid, bid >= price, tellsPrices ? price : null);
            if (bid >= price)
                costs.Add(bid);
        }

        Assert.InRange(costs.Take(100).Average() / costs.TakeLast(1000).Average(), 0.5, 1.3);
    }

    [Fact]
    public void A_value_in_micros_is_bid_on_the_scale_of_its_floor()
    {
        var bidder = new Bidder(new());

        var bids = Enumerable.Range(0, 100).Select(i => bidder.Bid(new(5e6, floor: 0.5, features: []), $"{i}"));

        Assert.All(bids, quote => Assert.InRange(quote!.Value.Bid, 0.5, 4.5));
    }
}

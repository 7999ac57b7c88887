using System.Globalization;
using System.Numerics;
using BidOrleans.Accounting;

namespace BidOrleans.Tests.Accounting;

public sealed class MoneyTests
{
    [Theory]
    [InlineData(0.1, "0.1")]
    [InlineData(-2.675, "-2.675")]
    [InlineData(1e-8, "0.00000001")]
    [InlineData(123456789.123456, "123456789.123456")]
    [InlineData(1e18, "1000000000000000000")]
    [InlineData(0, "0")]
    public void An_amount_is_what_was_typed(double typed, string exact) => Assert.Equal(exact, $"{Money.Of(typed)}");

    [Fact]
    public void A_cpm_costs_exactly_a_thousandth() => Assert.Equal("0.0123", $"{Money.OfPrice(12.3, 0.001)}");

    [Fact]
    public void Any_price_from_a_tenth_up_comes_back_as_the_same_number()
    {
        var random = new Random(1);
        double[] prices = [.. Enumerable.Range(0, 20_000).Select(_ => Math.Pow(10, (19 * random.NextDouble()) - 1))];

        Assert.Equal(prices, prices.Select(price => Money.Of(price).ToNumber()));
    }

    [Fact]
    public void Sums_of_the_least_and_the_greatest_prices_are_exact_in_any_order()
    {
        var random = new Random(2);
        Money[] amounts =
        [
            .. Enumerable
                .Range(0, 5000)
                .Select(i => Money.Of((i % 3 == 0 ? -1 : 1) * Math.Pow(10, (29 * random.NextDouble()) - 11))),
        ];
        var expected = amounts.Aggregate(BigInteger.Zero, (sum, amount) => sum + Units(amount));

        for (var order = 0; order < 3; order++)
        {
            random.Shuffle(amounts);
            Assert.Equal(expected, Units(amounts.Aggregate((sum, amount) => sum + amount)));
            Assert.Equal(-expected, Units(amounts.Aggregate(Money.Zero, (sum, amount) => sum - amount)));
        }

        Assert.All(amounts.Zip(amounts.Skip(1)), pair =>
            Assert.Equal(Units(pair.First) < Units(pair.Second), pair.First < pair.Second)
        );
    }

    private static BigInteger Units(Money amount)
    {
        var parts = $"{amount}.".Split('.');
        return BigInteger.Parse(parts[0] + parts[1].PadRight(18, '0'), CultureInfo.InvariantCulture);
    }
}

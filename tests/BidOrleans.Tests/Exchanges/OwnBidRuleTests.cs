using BidOrleans.Messages;

namespace BidOrleans.Tests.Exchanges;

/// <summary>The caller's own bid, as a silo, a fallback and a bid that passes through each decide it.</summary>
public sealed class OwnBidRuleTests
{
    [Fact]
    public void A_cap_that_is_a_hair_under_its_step_still_lets_a_bid_out()
    {
        var bounds = new BidBounds(Value: 5, Floor: 1, MaxBid: 3 * 1.2, new() { PriceStep = 0.01 });

        Assert.Equal(3.6, bounds.Unshaded().Price!.Value, 1e-12);
    }

    [Theory]
    [InlineData(1, 0, 1.0)]
    [InlineData(2.345, 0.5, 2.345)]
    [InlineData(9, 0.5, 6.0)]
    [InlineData(1, 1.5, null)]
    public async Task It_is_held_to_the_cap_and_never_raised_and_under_the_floor_it_is_no_bid(
        double own,
        double floor,
        double? expected
    )
    {
        await using var server = await TestServer.StartAsync("OpenRtb:Rates:EUR=1", "OpenRtb:Unshaded=pass");
        var settings = new CampaignSettings
        {
            MinBid = 2,
            MaxBid = 6,
            Holdout = new() { Share = 1 },
        };
        var campaign = await server.Client.NewCampaignAsync(settings);
        var auction = new BidRequest(10) { Floor = floor, BaselineBid = own };

        // The campaign is in dollars, so a bid in euros cannot be shaded.
        var unshaded = new Shading(campaign)
        {
            Response = "'cur':'EUR',",
            Impression = $",'bidfloor':{floor},'bidfloorcur':'EUR'",
            Bid = $",'adm':'a','ext':{{'bidorleans':{{'baselineBid':{own}}}}}",
        };

        double?[] bids =
        [
            (await server.Client.BidAsync(campaign, auction)).Bid,
            BidResult.FallbackOf(auction.ToMessage(campaign), CampaignTerms.Of(settings, paused: false))!.Bid,
            Shading.PriceOf(await unshaded.SendAsync(server.Api)),
        ];

        Assert.Equal([expected, expected, expected], bids);
    }
}

using System.Globalization;
using System.Text.Json.Nodes;
using Xunit.Abstractions;

namespace BidOrleans.Tests.Exchanges;

public class OwnBidTests(TestServer server, ITestOutputHelper output) : IClassFixture<TestServer>
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Two_bids_for_one_impression_earn_what_the_better_would_alone(bool isOneCampaign)
    {
        var alone = await server.Client.NewCampaignAsync();
        var better = await server.Client.NewCampaignAsync();
        var worse = isOneCampaign ? better : await server.Client.NewCampaignAsync();

        var single = await PlayAsync((alone, 1));
        var both = await PlayAsync((worse, 0.9), (better, 1));

        output.WriteLine($"Two bids earned {both / single:P1} of one.");
        Assert.InRange(both / single, 0.95, 1.02);
        Assert.Empty((await server.Client.GetCampaignAsync(better)).Warnings);
    }

    [Fact]
    public async Task A_warm_up_climbs_past_a_bid_of_ours_that_is_not_shaded()
    {
        var inShadow = await server.Client.NewCampaignAsync(
            new()
            {
                Holdout = new() { Share = 1, Factor = 0.4 },
            }
        );
        var shading = new Shading(await server.Client.NewCampaignAsync())
        {
            OtherBids = $",{{'impid':'1','price':10,'cid':'{inShadow}','adm':'b'}}",
        };
        List<double> bids = [];
        for (var i = 0; i < 60; i++)
            bids.Add((double)(await shading.SendAsync(server.Api))["seatbid"][0]!["bid"]![0]!["price"]!);

        Assert.All(bids[..4], bid => Assert.InRange(bid, 0, 2));
        Assert.InRange(bids.Count(bid => bid > 4), 8, 30);
    }

    [Fact]
    public async Task On_a_guaranteed_deal_a_worse_bid_with_no_room_under_the_better_is_dropped()
    {
        var campaign = await server.Client.NewCampaignAsync();
        var shading = new Shading(campaign)
        {
            Impression = ",'pmp':{'deals':[{'id':'d','guar':1,'bidfloor':9.995}]}",
            Bid = ",'adm':'a','dealid':'d'",
            OtherBids = $",{{'impid':'1','price':9.999,'cid':'{campaign}','adm':'b','dealid':'d'}}",
        };

        var answer = await shading.SendAsync(server.Api);

        Assert.Equal("a", (string?)Assert.Single(answer["seatbid"][0]!["bid"]!.AsArray())!["adm"]);
        Assert.Equal("own-bid-is-better", Shading.DroppedFor(answer));
    }

    /// <summary>
    /// The exchange treats each bid as it would any buyer's, so a winner's price to beat may be the buyer's other bid.
    /// </summary>
    private async Task<double> PlayAsync(params (string Campaign, double ShareOfValue)[] bidders)
    {
        var random = new Random(1);
        var surplus = 0.0;
        foreach (var step in Enumerable.Range(0, 2400).Select(number => SiteAuction.Draw(number, random)).Chunk(80))
        {
            surplus += (await Task.WhenAll(step.Select(PlayOneAsync))).Sum();
            await Task.WhenAll(bidders.Select(bidder => server.Client.CatchUpAsync(bidder.Campaign)));
        }

        return surplus;

        async Task<double> PlayOneAsync(SiteAuction auction)
        {
            JsonObject[] offered =
            [
                .. bidders.Select(bidder => new JsonObject
                {
                    ["cid"] = bidder.Campaign,
                    ["price"] = bidder.ShareOfValue * auction.Value,
                    ["share"] = bidder.ShareOfValue,
                }),
            ];
            var answer = await server.Api.PostAsync(
                "/v1/openrtb/shade",
                auction.ToBody(statesType: true, offered).ToJsonString()
            );
            var bids = answer["seatbid"][0]!["bid"]!.AsArray();
            var earned = 0.0;
            foreach (var bid in bids)
            {
                var toBeat = bids.Where(other => other != bid)
                    .Select(other => (double)other!["price"]!)
                    .Append(auction.Competition.First)
                    .Max();
                var won = (double)bid!["price"]! >= toBeat;
                earned += won ? ((double)bid["share"]! * auction.Value) - (double)bid["price"]! : 0;
                var url = ((string)bid[won ? "nurl" : "lurl"]!).Replace(
                    "${AUCTION_MIN_TO_WIN}",
                    toBeat.ToString("R", CultureInfo.InvariantCulture)
                );
                Assert.Equal(204, (await server.Api.GetAsync(url)).Status);
            }

            return earned;
        }
    }
}

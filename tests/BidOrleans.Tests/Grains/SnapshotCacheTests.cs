namespace BidOrleans.Tests.Grains;

public sealed class SnapshotCacheTests : IAsyncLifetime
{
    private TestSilo silo = null!;

    private BidOrleansClient Client => silo.Client;

    public async Task InitializeAsync() => silo = await TestSilo.StartAsync();

    public async Task DisposeAsync() => await silo.DisposeAsync();

    [Fact]
    public async Task Ids_that_are_no_campaigns_take_no_place_in_the_cache()
    {
        await silo.RestartAsync("MaxCachedCampaigns=1");
        foreach (var id in (string[])["a", "b", "c"])
        {
            Assert.Equal(
                Refusal.UnknownCampaign,
                (await Assert.ThrowsAsync<BidOrleansException>(() => Client.BidAsync(id, new(1)))).Refusal
            );
        }

        Assert.NotNull((await Client.BidAsync(await Client.NewCampaignAsync(), new(1))).Ticket);
    }

    [Fact]
    public async Task A_campaign_that_is_cold_or_refused_does_not_fail_the_bids_beside_it()
    {
        var warm = await Client.NewCampaignAsync();
        var cold = await Client.NewCampaignAsync();
        var refused = await Client.NewCampaignAsync();
        await Client.TeachAsync(cold, 50);
        await silo.RestartAsync("MaxCachedCampaigns=1");
        await Client.BidAsync(warm, new(1));
        var slowRead = new TaskCompletionSource();
        silo.Store.Reads = _ => slowRead.Task;

        var results = await Client.Bids.BidEachAsync(
            [.. ((string[])[cold, warm, refused, "unknown"]).Select(new BidRequest(1).ToMessage)],
            TimeSpan.FromSeconds(4)
        );

        slowRead.SetResult();
        Assert.Equal(
            [null, "bid", null, "unknown-campaign"],
            results.Select(reply => reply is null ? null : reply.Reason ?? "bid")
        );
    }

    [Fact]
    public async Task Bids_asked_for_at_once_each_get_their_own_answer_whether_warm_cold_or_unknown()
    {
        var warm = await Client.NewCampaignAsync();
        var cold = await Client.NewCampaignAsync(new() { Seed = 1 });
        await silo.RestartAsync();
        await Client.BidAsync(warm, new(1));
        (string Campaign, BidRequest Auction)[] asked =
        [
            .. Enumerable
                .Range(1, 300)
                .Select(i =>
                    (
                        i % 3 == 0 ? "unknown"
                        : i % 3 == 1 ? warm
                        : cold,
                        new BidRequest(i) { AuctionId = $"{i}" }
                    )
                ),
        ];

        var together = Array.ConvertAll(asked, bid => Client.BidAsync(bid.Campaign, bid.Auction));

        foreach (var ((campaign, auction), answer) in asked.Zip(together))
        {
            if (campaign == "unknown")
            {
                Assert.Equal(
                    Refusal.UnknownCampaign,
                    (await Assert.ThrowsAsync<BidOrleansException>(() => answer)).Refusal
                );
            }
            else
            {
                Assert.Equal(
                    new Bidder(new() { Seed = campaign == cold ? 1 : 0 })
                        .Bid(new(auction.Value, auction.Floor, auction.Features.Memory), auction.AuctionId!)
                        ?.Bid,
                    (await answer).Bid
                );
            }
        }
    }

    [Fact]
    public async Task A_full_cache_refuses_a_further_campaign_and_serves_the_rest()
    {
        await silo.RestartAsync("MaxCachedCampaigns=1");
        var first = await Client.NewCampaignAsync();
        var second = await Client.NewCampaignAsync();

        Assert.Equal(
            Refusal.Overloaded,
            (await Assert.ThrowsAsync<BidOrleansException>(() => Client.BidAsync(second, new(1)))).Refusal
        );
        Assert.NotNull((await Client.BidAsync(first, new(1))).Ticket);
    }
}

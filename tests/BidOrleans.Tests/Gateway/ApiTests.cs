using System.Text.Json.Nodes;

namespace BidOrleans.Tests.Gateway;

public class ApiTests(TestServer server) : IClassFixture<TestServer>
{
    private Api Api => server.Api;

    [Fact]
    public async Task A_campaign_is_created_changed_paused_and_deleted()
    {
        const string Path = "/v1/campaigns/life";
        (await Api.PostAsync($"{Path}/bids", new { value = 1 })).AssertProblem(404);
        Assert.Equal(201, (await Api.PutAsync(Path, new { policy = "auto", currency = "EUR" })).Status);
        Assert.Equal(200, (await Api.PutAsync(Path, new { currency = "EUR", fallbackFactor = 0.5 })).Status);
        (await Api.PutAsync(Path, new { currency = "EUR", policy = "log-concave" })).AssertProblem(409, "policy");
        (await Api.PutAsync(Path)).AssertProblem(409);

        await Api.PostAsync($"{Path}/pause");
        await Wait.ForAsync(
            () => Api.PostAsync($"{Path}/bids", new { value = 1 }),
            bid => (string?)bid.Json["reason"] == "paused"
        );
        await Api.PostAsync($"{Path}/resume");
        await Wait.ForAsync(() => Api.PostAsync($"{Path}/bids", new { value = 1 }), bid => bid.Json["bid"] is not null);

        Assert.Equal(204, (await Api.SendAsync(HttpMethod.Delete, Path)).Status);
        (await Api.GetAsync(Path)).AssertProblem(404);
        (await Api.PostAsync($"{Path}/outcomes", "[]")).AssertProblem(404);
        (await Api.SendAsync(HttpMethod.Delete, Path)).AssertProblem(404);
    }

    [Fact]
    public async Task Bids_and_outcomes_have_the_shape_of_the_interface()
    {
        var path = await NewAsync();

        var bid = await Api.PostAsync(
            $"{path}/bids",
            """{"value":4.2,"floor":0.5,"features":{"site":"a.example","viewability":0.7,"app":false,"gone":null},"auctionId":"x"}"""
        );
        var none = await Api.PostAsync($"{path}/bids", new { value = 1, floor = 1 });
        var outcome = new
        {
            ticket = (string)bid["ticket"]!,
            won = true,
            minToWin = 0.6,
        };
        var receipt = await Api.PostAsync(
            $"{path}/outcomes",
            new[] { outcome, outcome, outcome with { ticket = "x" } }
        );
        var campaign = await Api.GetAsync(path);

        Assert.Equal((4.2 - (double)bid["bid"]) * (double)bid["winProbability"], (double)bid["expectedSurplus"]);
        Assert.Matches("^[A-Za-z0-9_-]+$", outcome.ticket);
        Assert.Contains("\"bid\":null", none.Text);
        Assert.Equal("value-not-above-floor", (string?)none["reason"]);
        Assert.Equal(
            """{"accepted":1,"duplicates":1,"rejected":[{"index":2,"reason":"invalid-ticket"}]}""",
            receipt.Text
        );
        Assert.Equal(
            ("auto", 0, 1, 1, (double)bid["bid"]),
            (
                (string?)campaign["policy"],
                (int)campaign["modelVersion"],
                (int)campaign["outcomes"],
                (int)campaign["wins"],
                (double)campaign["spend"]
            )
        );
    }

    [Fact]
    public async Task A_hundred_outcomes_bring_a_model_with_no_further_call()
    {
        var path = await NewAsync();
        var bids = (
            await Api.PostAsync($"{path}/bids/batch", Enumerable.Repeat(new { value = 2 }, 100))
        ).As<BidResult[]>();

        await Api.PostAsync($"{path}/outcomes", bids.Select(bid => new Outcome(bid.Ticket!, bid.Bid >= 1)));

        await Wait.ForAsync(
            () => Api.PostAsync($"{path}/bids", new { value = 2 }),
            bid => (int)bid["modelVersion"] == 1
        );
        Assert.True(await Api.MetricAsync("bidorleans_fit_duration_seconds_count", "served") >= 1);
        Assert.True(await Api.MetricAsync("bidorleans_outcomes_total", "\"win\"") >= bids.Count(bid => bid.Bid >= 1));
        Assert.True(await Api.MetricAsync("bidorleans_model_age_seconds") > 0);
        Assert.DoesNotContain(path.Split('/')[^1], (await Api.GetAsync("/metrics")).Text);
    }

    [Fact]
    public async Task Metrics_hold_nothing_of_another_silo_in_the_process()
    {
        await using var earlier = await TestServer.StartAsync();
        await using var busy = await TestServer.StartAsync();
        await using var later = await TestServer.StartAsync();
        await busy.Client.TeachAsync(await busy.Client.NewCampaignAsync(), 100);

        await Wait.ForAsync(() => busy.Api.MetricAsync("bidorleans_model_age_seconds"), age => age > 0);
        Assert.Equal(100, await busy.Api.MetricAsync("bidorleans_silo_records_total"));
        foreach (var idle in (Api[])[earlier.Api, later.Api])
        {
            Assert.Equal(
                (0, 0),
                (
                    await idle.MetricAsync("bidorleans_silo_records_total"),
                    await idle.MetricAsync("bidorleans_model_age_seconds")
                )
            );
        }
    }

    [Fact]
    public async Task One_outcome_outside_a_list_is_told_so() =>
        Assert.Contains(
            "must be a list",
            (await Api.PostAsync($"{await NewAsync()}/outcomes", new Outcome("a", true))).Text
        );

    [Fact]
    public async Task The_list_comes_in_pages_that_hold_each_campaign_once()
    {
        var made = await Task.WhenAll(Enumerable.Range(0, 5).Select(_ => server.Client.NewCampaignAsync()));
        var listed = new List<string>();
        for (var cursor = ""; cursor is not null; )
        {
            var page = (await Api.GetAsync($"/v1/campaigns?limit=2&cursor={cursor}")).As<CampaignPage>();
            Assert.InRange(page.Campaigns.Count, 0, 2);
            listed.AddRange(page.Campaigns.Select(campaign => campaign.Id));
            cursor = page.Next;
        }

        Assert.Equal(made.Order(StringComparer.Ordinal), listed.Where(made.Contains));
    }

    [Fact]
    public async Task The_openapi_document_has_every_route_of_the_interface()
    {
        var document = await Api.GetAsync("/openapi/v1.json");

        Assert.Superset(
            new HashSet<string>
            {
                "/v1/campaigns",
                "/v1/campaigns/{id}",
                "/v1/campaigns/{id}/bids",
                "/v1/campaigns/{id}/outcomes",
                "/v1/openrtb/shade",
                "/v1/notices/win",
                "/v1/notices/loss",
                "/health/ready",
            },
            document["paths"].AsObject().Select(path => path.Key).ToHashSet()
        );
        Assert.True(
            JsonNode.DeepEquals(new JsonArray("value"), document["components"]["schemas"]!["AuctionBody"]!["required"])
        );
        Assert.Contains(
            "object",
            document["components"]["schemas"]!["AuctionBody"]!["properties"]!["features"]!["type"]!.ToJsonString()
        );
    }

    [Fact]
    public async Task Outcomes_that_outrun_the_store_get_429_and_count_when_sent_again()
    {
        await using var slow = await TestServer.StartAsync("MaxQueuedOutcomes=5");
        var campaign = await slow.Client.NewCampaignAsync();
        var hold = new TaskCompletionSource();
        var path = $"/v1/campaigns/{campaign}/outcomes";
        var outcomes = await slow.Client.OutcomesOfAsync(campaign, 6);
        slow.Store.Appends = hold.Task;
        var queued = slow.Api.PostAsync(path, outcomes[..5]);
        await Wait.UntilAsync(() => Task.FromResult(slow.Store.AppendCount > 0));

        var refused = await slow.Api.PostAsync(path, outcomes[5..]);
        hold.SetResult();

        refused.AssertProblem(429);
        Assert.Equal(TimeSpan.FromSeconds(1), refused.Response.Headers.RetryAfter?.Delta);
        Assert.Equal(
            (5, 1),
            (
                (await queued).As<Receipt>().Accepted,
                (await slow.Api.PostAsync(path, outcomes[5..])).As<Receipt>().Accepted
            )
        );
    }

    private async Task<string> NewAsync() => $"/v1/campaigns/{await server.Client.NewCampaignAsync()}";
}

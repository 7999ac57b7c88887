using System.IO.Compression;
using System.Text;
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

    [Theory]
    [InlineData("/bids", "{}", "value")]
    [InlineData("/bids", """{"value":-1}""", "value")]
    [InlineData("/bids", """{"value":"NaN"}""", "value")]
    [InlineData("/bids", """{"value":1e999}""", "value")]
    [InlineData("/bids", """{"value":1,"value":2}""", "value")]
    [InlineData("/bids", """{"value":1,"floor":-0.1}""", "floor")]
    [InlineData("/bids", """{"value":1,"features":[]}""", "features")]
    [InlineData("/bids", """{"value":1,"features":{"a":[1]}}""", "features.a")]
    [InlineData("/bids", """{"value":1,"features":{"a":1e999}}""", "features.a")]
    [InlineData("/bids", """{"value":1,"features":{"a":1,"a":2}}""", "features.a")]
    [InlineData("/bids/batch", """[{"value":1},{"value":-1}]""", "[1].value")]
    [InlineData("/bids/batch", """[{"value":1,"features":{"a":{}}}]""", "[0].features.a")]
    [InlineData("/bids/batch", "[null]", "[0]")]
    [InlineData("/outcomes", """[{"ticket":"a"}]""", "[0].won")]
    [InlineData("/outcomes", """[{"won":true}]""", "[0].ticket")]
    [InlineData("/outcomes", """[{"ticket":"a","won":true,"minToWin":-1}]""", "[0].minToWin")]
    [InlineData("/curve", """{"floor":2}""", "value")]
    [InlineData("/import", """{"importId":"a","rows":[{"value":1,"won":true}]}""", "rows[0].bid")]
    [InlineData("", """{"policy":"best"}""", "policy")]
    [InlineData("", """{"policy":1}""", "policy")]
    [InlineData("", """{"polcy":"auto"}""", "polcy")]
    [InlineData("", """{"currency":"dollars"}""", "currency")]
    [InlineData("", """{"fallbackFactor":2}""", "fallbackFactor")]
    [InlineData("", """{"lossAfterSeconds":100,"feedbackWindowSeconds":10}""", "lossAfterSeconds")]
    public async Task Bad_input_is_400_and_names_its_field(string route, string body, string field) =>
        (
            await Api.SendAsync(route.Length == 0 ? HttpMethod.Put : HttpMethod.Post, await NewAsync() + route, body)
        ).AssertProblem(400, field);

    [Fact]
    public async Task Each_limit_is_enforced()
    {
        var bids = $"{await NewAsync()}/bids";
        var large = Encoding.UTF8.GetBytes($$"""{"value":1,"pad":"{{new string('x', 5 << 20)}}"}""");

        (await Api.PostAsync(bids, large)).AssertProblem(413);
        (await Api.SendAsync(HttpMethod.Post, bids, Gzip(large), "Content-Encoding: gzip")).AssertProblem(413);
        (await Api.SendAsync(HttpMethod.Post, bids, "{}", "Content-Encoding: gzip")).AssertProblem(400);
        (await Api.SendAsync(HttpMethod.Post, bids, "{}", "Content-Encoding: br")).AssertProblem(415);
        (
            await Api.PostAsync(bids, $$"""{"value":1,"pad":{{new string('[', 40)}}{{new string(']', 40)}}}""")
        ).AssertProblem(400);
        (await Api.PostAsync($"{bids}/batch", Enumerable.Repeat(new { value = 1 }, 10_001))).AssertProblem(
            400,
            "batch"
        );
        (
            await Api.PostAsync(
                bids,
                new { value = 1, features = Enumerable.Range(0, 1025).ToDictionary(i => $"f{i}") }
            )
        ).AssertProblem(400, "features");
        (
            await Api.PostAsync(bids, new { value = 1, features = new Dictionary<string, int> { [new('n', 129)] = 1 } })
        ).AssertProblem(400, "features");
        (await Api.PutAsync($"/v1/campaigns/{new string('a', 65)}")).AssertProblem(400, "id");
        (await Api.PutAsync("/v1/campaigns/a%2Fb")).AssertProblem(400, "id");
        (await Api.GetAsync("/v1/campaigns?cursor=*")).AssertProblem(400, "cursor");
        (await Api.GetAsync("/v1/campaigns?limit=x")).AssertProblem(400, "limit");
        (await Api.GetAsync(bids)).AssertProblem(405);
        (await Api.GetAsync("/v2")).AssertProblem(404);
        Assert.Equal(
            200,
            (
                await Api.SendAsync(
                    HttpMethod.Post,
                    bids,
                    Gzip("""{"value":1}"""u8.ToArray()),
                    "Content-Encoding: gzip"
                )
            ).Status
        );
    }

    [Theory]
    [InlineData("identity", false)]
    [InlineData("identity", true)]
    [InlineData("GZIP", false)]
    [InlineData("x-gzip", true)]
    public async Task A_body_is_read_whole_up_to_the_limit_however_it_is_sent(string encoding, bool isChunked)
    {
        var bids = $"{await NewAsync()}/bids";
        string[] headers =
        [
            $"Content-Encoding: {encoding}",
            .. isChunked ? (string[])["Transfer-Encoding: chunked"] : [],
        ];
        Task<Answer> SendAsync(int length)
        {
            var body = Encoding.UTF8.GetBytes("""{"value":1}""".PadLeft(length));
            return Api.SendAsync(HttpMethod.Post, bids, encoding == "identity" ? body : Gzip(body), headers);
        }

        Assert.Equal(200, (await SendAsync(4_000_000)).Status);
        (await SendAsync((4 << 20) + 1)).AssertProblem(413);
    }

    [Theory]
    [InlineData("identity")]
    [InlineData("gzip")]
    public async Task A_restore_may_be_larger_than_any_other_body(string encoding)
    {
        var export = Encoding.UTF8.GetBytes(
            new string(' ', 5 << 20) + (await Api.GetAsync($"{await NewAsync()}/export")).Text
        );
        var restore = $"/v1/campaigns/large-{encoding}/restore";

        (await Api.SendAsync(HttpMethod.Post, restore, "{}", "Content-Encoding: br")).AssertProblem(415);
        var answer = await Api.SendAsync(
            HttpMethod.Post,
            restore,
            encoding == "gzip" ? Gzip(export) : export,
            $"Content-Encoding: {encoding}"
        );

        Assert.Equal(201, answer.Status);
    }

    [Fact]
    public async Task No_mangled_request_causes_a_500()
    {
        var path = await NewAsync();
        var ticket = (string)(await Api.PostAsync($"{path}/bids", new { value = 1 }))["ticket"]!;
        await Api.PostAsync($"{path}/outcomes", new[] { new Outcome(ticket, true) });
        (string Route, string Body)[] requests =
        [
            (path, """{"policy":"auto","seed":1,"maxBid":null,"feedbackWindowSeconds":60}"""),
            (
                $"{path}/bids",
                """{"value":4.2,"floor":0.5,"features":{"s\u00e9":"\ud83d\ude00","v":0.7},"auctionId":"x"}"""
            ),
            ($"{path}/curve", """{"value":4.2,"floor":0.5,"features":{"v":0.7}}"""),
            ($"{path}/outcomes", $$"""[{"ticket":"{{ticket}}","won":true,"minToWin":0.1}]"""),
            (
                $"{path}/import",
                """{"importId":"a","firstRow":0,"rows":[{"value":2,"bid":1,"won":true,"minToWin":0.5}]}"""
            ),
            ($"{path}-copy/restore", (await Api.GetAsync($"{path}/export")).Text),
            ("/v1/openrtb/shade", OpenRtbTests.RichAuction(path.Split('/')[^1])),
        ];
        foreach (var (route, body) in requests)
        {
            foreach (var mangled in Seeded.Mangled(Encoding.UTF8.GetBytes(body)).Cases(400))
            {
                var answer = await Api.SendAsync(
                    route == path ? HttpMethod.Put : HttpMethod.Post,
                    route,
                    mangled,
                    "BidOrleans-Deadline-Ms: 20000"
                );
                Assert.True(answer.Status < 500, $"{route} {Encoding.UTF8.GetString(mangled)} gave {answer.Text}");
            }
        }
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

    internal static byte[] Gzip(byte[] bytes)
    {
        using var zipped = new MemoryStream();
        using (var gzip = new GZipStream(zipped, CompressionLevel.Fastest))
            gzip.Write(bytes);
        return zipped.ToArray();
    }

    private async Task<string> NewAsync() => $"/v1/campaigns/{await server.Client.NewCampaignAsync()}";
}

using System.IO.Compression;
using System.Text;

namespace BidOrleans.Tests.Gateway;

public class BadRequestTests(TestServer server) : IClassFixture<TestServer>
{
    private Api Api => server.Api;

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

    internal static byte[] Gzip(byte[] bytes)
    {
        using var zipped = new MemoryStream();
        using (var gzip = new GZipStream(zipped, CompressionLevel.Fastest))
            gzip.Write(bytes);
        return zipped.ToArray();
    }

    private async Task<string> NewAsync() => $"/v1/campaigns/{await server.Client.NewCampaignAsync()}";
}

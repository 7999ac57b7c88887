using System.Text.Json.Nodes;

namespace BidOrleans.Tests.Gateway;

public class OperatorTests
{
    [Fact]
    public async Task Metrics_count_spend_surplus_and_losses_by_silence()
    {
        await using var server = await TestServer.StartAsync();
        var campaign = await server.Client.NewCampaignAsync(new() { Currency = "EUR", LossAfterSeconds = 3 });
        var bids = await server.Client.BidSameAsync(campaign, 10);

        await server.Client.ReportAllAsync(campaign, [bids[0], bids[0], bids[1]], won: true);

        var spend = bids[0].Bid!.Value + bids[1].Bid!.Value;
        Assert.Equal(spend, await server.Api.MetricAsync("bidorleans_spend_total", "EUR"), 1e-9);
        Assert.Equal(20 - spend, await server.Api.MetricAsync("bidorleans_surplus_total", "EUR"), 1e-9);
        await Wait.ForAsync(
            () => server.Api.MetricAsync("bidorleans_silent_losses_total"),
            losses => losses == 8,
            seconds: 60
        );
    }

    [Fact]
    public async Task A_readers_key_shows_everything_and_changes_nothing()
    {
        const string Key = "reader-0123456789abcdef";
        await using var server = await TestServer.StartAsync(
            $"Keys:r:Key={Key}",
            "Keys:r:Role=reader",
            $"Keys:l:Key=l{Key}",
            "Keys:l:Role=reader",
            "Keys:l:Campaigns=a"
        );
        await server.Client.PutCampaignAsync("a");
        using var reader = new Api(server.Api.Url, Key);
        using var limited = new Api(server.Api.Url, $"l{Key}");

        foreach (var path in (string[])["/v1/campaigns", "/v1/campaigns/a", "/v1/campaigns/a/history", "/metrics"])
            Assert.Equal(200, (await reader.GetAsync(path)).Status);
        Assert.Equal(200, (await reader.PostAsync("/v1/campaigns/a/curve", new { value = 1 })).Status);
        foreach (
            var path in (string[])
                [
                    "campaigns/a/bids",
                    "campaigns/a/bids/batch",
                    "campaigns/a/outcomes",
                    "campaigns/a/pause",
                    "openrtb/shade",
                    "openrtb/feedback",
                ]
        )
        {
            (await reader.PostAsync($"/v1/{path}", "{}")).AssertProblem(403);
        }

        (await reader.GetAsync("/v1/campaigns/a/export")).AssertProblem(403);
        (await limited.GetAsync("/metrics")).AssertProblem(403);
    }

    [Fact]
    public async Task OpenApi_names_and_describes_every_operation_with_its_statuses_and_enums()
    {
        await using var server = await TestServer.StartAsync();

        var document = (await server.Api.GetAsync("/openapi/v1.json")).Json;

        var operations = document["paths"]!
            .AsObject()
            .SelectMany(path => path.Value!.AsObject())
            .Select(method => method.Value!)
            .ToList();
        Assert.Equal(
            operations.Count,
            operations.Select(operation => (string)operation["operationId"]!).Distinct().Count()
        );
        Assert.All(operations, operation => Assert.NotEmpty((string)operation["description"]!));
        var put = document["paths"]!["/v1/campaigns/{id}"]!["put"]!["responses"]!.AsObject();
        Assert.Equal(
            "200 201 400 401 403 404 409 412 413 415 429 500 503",
            string.Join(' ', put.Select(response => response.Key).Order())
        );
        JsonNode Field(string schema, string name) =>
            document["components"]!["schemas"]![schema]!["properties"]![name]!;
        Assert.Contains("log-concave", Field("CampaignSettings", "policy")["enum"]!.ToJsonString());
        Assert.Contains("floor-above-max-bid", Field("BidResult", "reason")["enum"]!.ToJsonString());
        Assert.Contains("no-wins", Field("CampaignStatus", "warningCodes")["items"]!["enum"]!.ToJsonString());
        Assert.NotNull(Field("ProblemBody", "detail"));
    }
}

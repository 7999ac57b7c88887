using System.Net;
using BidOrleans.Gateway;
using BidOrleans.Gateway.Access;
using BidOrleans.Tests.Exchanges;

namespace BidOrleans.Tests.Gateway;

public class AccessTests(TestServer open) : IClassFixture<TestServer>
{
    private const string AdminKey = "admin-0123456789abcdef";
    private const string BidderKey = "bidder-0123456789abcdef";

    [Theory]
    [InlineData("GET", "Host: attacker.example", 403)]
    [InlineData("GET", "Host: localhost.attacker.example", 403)]
    [InlineData("PUT", "Origin: https://attacker.example", 403)]
    [InlineData("PUT", "Origin: null", 403)]
    [InlineData("PUT", "Sec-Fetch-Site: cross-site", 403)]
    [InlineData("PUT", "Sec-Fetch-Site: same-origin", 200)]
    [InlineData("GET", "Host: localhost:5080", 200)]
    [InlineData("GET", "Host: [::1]:5080", 200)]
    public async Task With_no_key_foreign_hosts_and_cross_site_writes_are_refused(
        string method,
        string header,
        int status
    ) =>
        Assert.Equal(
            status,
            (
                await open.Api.SendAsync(
                    new(method),
                    $"/v1/campaigns/{await open.Client.NewCampaignAsync()}",
                    null,
                    header
                )
            ).Status
        );

    [Fact]
    public void Only_with_a_key_may_it_listen_beyond_loopback()
    {
        var everywhere = new IPEndPoint(IPAddress.IPv6Any, 5080);

        Assert.Contains(
            "loopback only",
            Assert.Throws<SettingsException>(() => new AccessControl(new()).CheckListening(everywhere)).Message
        );
        Assert.Null(
            Record.Exception(() =>
                new AccessControl(new GatewaySettings { Keys = { ["a"] = new() { Key = AdminKey } } }).CheckListening(
                    everywhere
                )
            )
        );
    }

    [Fact]
    public async Task A_key_for_other_campaigns_gets_no_bid_past_a_pause_a_cap_or_a_budget()
    {
        await using var server = await TestServer.StartAsync(
            $"Keys:team:Key={BidderKey}",
            "Keys:team:Campaigns=ours",
            "OpenRtb:Unshaded=pass"
        );
        using var bidder = new Api(server.Api.Url, BidderKey);
        var paused = await server.Client.NewCampaignAsync();
        await server.Client.PauseCampaignAsync(paused);
        var capped = await server.Client.NewCampaignAsync(new() { MaxBid = 1 });
        var budgeted = await server.Client.NewCampaignAsync(
            new()
            {
                Cpm = false,
                Budget = new() { Total = 5 },
            }
        );

        foreach (var campaign in (string[])[paused, capped, budgeted])
        {
            var answer = await new Shading(campaign).SendAsync(bidder);
            Assert.Equal((204, "campaign-not-allowed"), (answer.Status, Shading.DroppedFor(answer)));
        }
    }

    [Fact]
    public async Task With_keys_each_role_can_do_its_part_and_no_more()
    {
        await using var server = await TestServer.StartAsync(
            $"Keys:root:Key={AdminKey}",
            "Keys:root:Role=admin",
            $"Keys:team:Key={BidderKey}",
            "Keys:team:Campaigns=ours, spare"
        );
        using Api admin = new(server.Api.Url, AdminKey),
            bidder = new(server.Api.Url, BidderKey),
            stranger = new(server.Api.Url, AdminKey[..^1]);
        await admin.PutAsync("/v1/campaigns/ours");
        await admin.PutAsync("/v1/campaigns/theirs");

        (await server.Api.GetAsync("/v1/campaigns")).AssertProblem(401);
        (await server.Api.GetAsync("/metrics")).AssertProblem(401);
        (await stranger.PostAsync("/v1/campaigns/ours/bids", new { value = 1 })).AssertProblem(401);
        (await bidder.PostAsync("/v1/campaigns/theirs/bids", new { value = 1 })).AssertProblem(403);
        foreach (
            var (method, route) in ((string, string)[])
                [
                    ("PUT", ""),
                    ("DELETE", ""),
                    ("POST", "/pause"),
                    ("GET", "/export"),
                    ("POST", "/import"),
                    ("POST", "/restore"),
                ]
        )
        {
            (await bidder.SendAsync(new(method), $"/v1/campaigns/ours{route}")).AssertProblem(403);
        }

        Assert.Equal("ours", Assert.Single((await bidder.GetAsync("/v1/campaigns")).As<CampaignPage>().Campaigns).Id);
        Assert.Equal(
            "campaign-not-allowed",
            Shading.DroppedFor(await bidder.PostAsync("/v1/openrtb/shade", OpenRtbTests.RichAuction("theirs")))
        );
        await Wait.ForAsync(() => admin.GetAsync("/v1/campaigns"), page => page.As<CampaignPage>().Dropped.Count == 1);
        Assert.Empty((await bidder.GetAsync("/v1/campaigns")).As<CampaignPage>().Dropped);

        var bid = await bidder.PostAsync("/v1/campaigns/ours/bids", new { value = 1 });
        Assert.Equal(
            204,
            (
                await server.Api.SendAsync(
                    HttpMethod.Get,
                    $"/v1/notices/win?ticket={bid["ticket"]}",
                    null,
                    "Host: bids.example"
                )
            ).Status
        );
        Assert.Equal(
            (200, 1),
            (
                (await server.Api.GetAsync("/health/ready")).Status,
                (int)(await admin.GetAsync("/v1/campaigns/ours"))["wins"]
            )
        );
    }
}

using System.Text.Json.Nodes;
using BidOrleans.Cli.Replays;
using BidOrleans.Tests.Exchanges;

namespace BidOrleans.Tests.Cluster;

/// <summary>
/// Notices that come while the silo is away, from an exchange that never calls twice. The gateway has a process of its
/// own.
/// </summary>
public sealed class HeldNoticeTests : IDisposable
{
    private const string Id = "held";

    private readonly Scratch scratch = new();
    private readonly Api front = new($"http://127.0.0.1:{ThrowawaySilo.FreePort()}");
    private readonly string[] cluster;
    private Tool? gateway;

    public HeldNoticeTests() => cluster = [$"GatewayPort={ThrowawaySilo.FreePort()}", $"Data={scratch["data"]}"];

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Every_win_is_booked_once_the_silo_is_back(bool wasConnected)
    {
        var bids = await BidAndStopSiloAsync(wasConnected, count: 99);

        var answers = await Task.WhenAll(bids.Select(bid => front.GetAsync((string)bid["nurl"]!)));
        await using var silo = await TestServer.StartAsync(cluster);

        Assert.All(answers, answer => answer.AssertProblem(503));
        var status = await Wait.ForAsync(() => silo.Client.GetCampaignAsync(Id), seen => seen.Wins == 99, seconds: 90);
        Assert.Equal(bids.Sum(bid => (double)bid["price"]!) / 1000, status.Spend, 1e-9);
    }

    [Fact]
    public async Task Invented_tickets_fill_only_so_much_memory_and_do_not_hold_up_a_stop()
    {
        await BidAndStopSiloAsync(wasConnected: false, count: 0);
        var invented = $"/v1/notices/win?ticket={new string('A', 20_000)}";

        // The limit is 40 million characters, which are 2,000 of these.
        for (var i = 0; i < 2010; i++)
            Assert.Equal(503, (await front.GetAsync(invented)).Status);

        await Wait.ForAsync(() => front.MetricAsync("undelivered"), given => given == 10, seconds: 30);
        await gateway!.SignalAsync("TERM");
        await Wait.UntilAsync(() => Task.FromResult(gateway.HasExited), seconds: 25);
    }

    public void Dispose()
    {
        gateway?.Dispose();
        front.Dispose();
        scratch.Dispose();
    }

    /// <summary>Leaves the gateway running and the silo stopped, and returns some bids that the silo made.</summary>
    private async Task<List<JsonNode>> BidAndStopSiloAsync(bool wasConnected, int count)
    {
        List<JsonNode> bids = [];
        await using (var silo = await TestServer.StartAsync([.. cluster, $"PublicUrl={front.Url}"]))
        {
            await silo.Client.PutCampaignAsync(Id);
            while (bids.Count < count)
                bids.Add(Shading.BidOf(await new Shading(Id).SendAsync(silo.Api)));
            if (wasConnected)
                await StartGateway().ReadyAsync(front);
        }

        if (!wasConnected)
        {
            var waiting = StartGateway();
            await Wait.UntilAsync(() => Task.FromResult(waiting.Output.Contains("Waiting for the cluster")));
        }

        return bids;
    }

    private Tool StartGateway() =>
        gateway = new(
            "bidorleans",
            ["gateway", "--urls", front.Url, .. cluster.Select(setting => $"--BidOrleans:{setting}")],
            folder: scratch.Folder
        );
}

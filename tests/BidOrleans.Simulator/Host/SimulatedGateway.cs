using BidOrleans.Gateway;
using BidOrleans.Gateway.OpenRtb;
using BidOrleans.Gateway.Routes;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Hosting.Internal;
using Microsoft.Extensions.Logging.Abstractions;

namespace BidOrleans.Simulator.Host;

/// <summary>The real client and the gateway's real rules, without HTTP.</summary>
internal sealed class SimulatedGateway
{
    private readonly Lazy<NoticeRoutes> notices;

    public SimulatedGateway(SimulatedCluster cluster, Random random)
    {
        Node = new("the gateway", cluster.Scheduler, isBare: true);

        // Calls are combined by way of the thread pool.
        Client = new(new Peers(Node, cluster), Node.Clock, random) { CombinesCalls = false };
        var metrics = new GatewayMetrics(cluster.Meters);
        var lifetime = new ApplicationLifetime(NullLogger<ApplicationLifetime>.Instance);
        var sender = new OutcomeSender(Client, metrics, Node.Clock, lifetime);
        Shader = new(Client, Settings, sender, metrics, Node.Clock);
        // It reads the profiles when it is made.
        notices = new(() => new(Client, Settings, sender, metrics));
    }

    public Node Node { get; }

    public GatewaySettings Settings { get; } = new();

    public BidOrleansClient Client { get; }

    public Shader Shader { get; }

    /// <summary>Sets fields of an exchange's profile, as its configuration would.</summary>
    public void Configure(string exchange, IEnumerable<KeyValuePair<string, string>> fields)
    {
        var configuration = new ConfigurationManager();
        foreach (var (field, value) in fields)
            configuration[$"Exchanges:{exchange}:{field}"] = value;
        configuration.Bind(Settings.OpenRtb);
    }

    /// <summary>A ticket that is rejected is an answer too, and an exchange would not send it again.</summary>
    public async Task CallNoticeUrlAsync(string url)
    {
        var question = url.IndexOf('?', StringComparison.Ordinal);
        var kind = url[(url.LastIndexOf('/', question) + 1)..question];
        var notice = Notice.Parse(kind, url[question..]);

        try
        {
            await notices.Value.TakeAsync(notice);
        }
        catch (InvalidInputException)
        {
            // If it was a win, the ledger will differ from the bill.
        }
    }

    public async Task<byte[]> ExportAsync(string campaign)
    {
        using var export = new MemoryStream();
        await Client.ExportCampaignAsync(campaign, export);
        return export.ToArray();
    }

    public Task RestoreAsync(string campaign, byte[] export) =>
        Client.RestoreCampaignAsync(campaign, new MemoryStream(export), paused: true);
}

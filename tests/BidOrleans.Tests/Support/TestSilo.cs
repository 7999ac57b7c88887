using BidOrleans.Storage;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;
using Orleans.TestingHost;

namespace BidOrleans.Tests.Support;

/// <summary>Real grains on a real store, in Orleans' test host. The store outlives a restart.</summary>
internal sealed class TestSilo : IAsyncDisposable
{
    private readonly Scratch scratch = new();
    private InProcessTestCluster? cluster;

    public MovableClock Clock { get; } = new();

    /// <summary>The BidOrleans section, read at each start.</summary>
    public Dictionary<string, string?> Settings { get; } =
        new()
        {
            ["MinFitIntervalSeconds"] = "0",
            ["ClockJumpSeconds"] = "0",
            ["Deployment"] = $"t{Guid.NewGuid():N}"[..20],
        };

    public BidOrleansClient Client { get; private set; } = null!;

    public IServiceProvider Services => cluster!.Silos[0].ServiceProvider;

    public UnreliableStore Store => (UnreliableStore)Services.GetRequiredService<IStore>();

    /// <summary>Settings are NAME=VALUE.</summary>
    public static async Task<TestSilo> StartAsync(params string[] settings)
    {
        var silo = new TestSilo();
        silo.Settings["Data"] = silo.scratch.Folder;
        await silo.RestartAsync(settings);
        return silo;
    }

    public async Task RestartAsync(params string[] settings)
    {
        await StopAsync();
        foreach (var setting in settings.Select(setting => setting.Split('=', 2)))
            Settings[setting[0]] = setting[1];
        var configuration = new ConfigurationBuilder()
            .AddInMemoryCollection(
                Settings.ToDictionary(setting => $"BidOrleans:{setting.Key}", setting => setting.Value)
            )
            .Build();
        var builder = new InProcessTestClusterBuilder(1)
        {
            Options = { ConfigureFileLogging = false, ServiceId = Settings["Deployment"]! },
        };
        builder.ConfigureHost(host => host.Logging.ClearProviders());
        builder.ConfigureSilo(
            (_, silo) => UnreliableStore.Wrap(Clock.AddTo(silo.AddGrainsAndStore(configuration).Services))
        );
        cluster = builder.Build();
        await cluster.DeployAsync();
        Client = new(cluster.Client)
        {
            BidDeadline = TimeSpan.FromSeconds(20),
            ReportDeadline = TimeSpan.FromSeconds(25),
        };
    }

    /// <summary>Sends the campaign out of memory, as being idle would.</summary>
    public Task DeactivateAsync(string campaign) =>
        cluster!.DeactivateAsync((IAddressable)Client.Cluster.Campaign(campaign));

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        scratch.Dispose();
    }

    private async Task StopAsync()
    {
        if (cluster is null)
            return;
        await cluster.StopAllSilosAsync();
        await cluster.DisposeAsync();
    }
}

internal static class ClientExtensions
{
    private static readonly BidOrleansClient Unconnected = new(grains: null!);

    public static Messages.BidMessage ToMessage(this BidRequest auction, string campaign) =>
        Unconnected.MessageOf(campaign, auction);

    /// <summary>
    /// Bids in the auctions, and returns what an exchange that reveals prices would say, without reporting it.
    /// </summary>
    public static async Task<List<Outcome>> OutcomesOfAsync(
        this BidOrleansClient client,
        string campaign,
        Auctions auctions
    )
    {
        var bids = await client.BidManyAsync(
            campaign,
            [
                .. auctions.Rows.Select(
                    (row, i) => BidRequest.Of(row.ToAuction(auctions.Columns)) with { AuctionId = $"{i}" }
                ),
            ]
        );
        return
        [
            .. bids.Zip(auctions.Rows, (bid, row) =>
                    bid.Ticket is null ? null : new Outcome(bid.Ticket, bid.Bid >= row.PriceToBeat, row.PriceToBeat)
                )
                .OfType<Outcome>(),
        ];
    }

    /// <summary>
    /// Exactly <paramref name="count"/> outcomes: the reference market has no floors, so every auction gets a bid.
    /// </summary>
    public static Task<List<Outcome>> OutcomesOfAsync(this BidOrleansClient client, string campaign, int count) =>
        client.OutcomesOfAsync(campaign, Auctions.Of("reference", count));

    /// <summary>Bids, reports, and waits for any fit that is due.</summary>
    public static async Task<CampaignStatus> TeachAsync(this BidOrleansClient client, string campaign, int count)
    {
        await client.ReportManyAsync(campaign, await client.OutcomesOfAsync(campaign, count));
        return await client.CatchUpAsync(campaign);
    }

    public static async Task<CampaignStatus> CatchUpAsync(this BidOrleansClient client, string campaign)
    {
        await client.Cluster.Trainer(campaign).CatchUpAsync();
        return await client.GetCampaignAsync(campaign);
    }

    /// <summary>Waits until the silos have told the campaign of this many bids.</summary>
    public static Task<CampaignStatus> CountedAsync(this BidOrleansClient client, string campaign, long bids) =>
        Wait.ForAsync(() => client.GetCampaignAsync(campaign), status => status.Outcomes + status.Pending == bids);

    /// <summary>The serving model's chance that a bid wins an auction with no features.</summary>
    public static async Task<double> ChanceAsync(
        this BidOrleansClient client,
        string campaign,
        double value,
        double bid
    )
    {
        var version = (await client.GetCampaignAsync(campaign)).ModelVersion;
        var auction = new BidRequest(value) { MinModelVersion = version }.ToMessage(campaign);
        var curve = await client.Cluster.Bids.CurveAsync(auction, hasId: false);
        return curve.WinProbabilities[Array.FindIndex(curve.Bids, point => point >= bid)];
    }

    public static Task<IReadOnlyList<BidResult>> BidSameAsync(
        this BidOrleansClient client,
        string campaign,
        int count,
        double value = 10
    ) =>
        client.BidManyAsync(
            campaign,
            [.. Enumerable.Range(0, count).Select(i => new BidRequest(value) { AuctionId = $"{i}" })]
        );

    public static Task<Receipt> ReportAllAsync(
        this BidOrleansClient client,
        string campaign,
        IEnumerable<BidResult> bids,
        bool won
    ) => client.ReportManyAsync(campaign, [.. bids.Select(bid => new Outcome(bid.Ticket!, won))]);

    public static async Task<string> NewCampaignAsync(this BidOrleansClient client, CampaignSettings? settings = null)
    {
        var campaign = $"c{Guid.NewGuid():N}";
        await client.PutCampaignAsync(campaign, settings);
        return campaign;
    }
}

namespace BidOrleans.Simulator.Budgets;

/// <summary>
/// A 10% holdout under a budget that binds. Wins alone are told, and the status is read after every hundred auctions.
/// </summary>
/// <param name="Seed">Of the auctions.</param>
/// <param name="AreArmsEqual">
/// Then prices are uniform, and the buyer's own bid of half the value is the best at any multiplier. Otherwise they are
/// log-normal, and it bids 65%.
/// </param>
internal sealed record SplitBudget(int Seed, bool AreArmsEqual)
{
    private const string Campaign = "split";
    private const int AuctionsPerSecond = 50;
    private const int Seconds = 400;
    private const int SecondsOfTraining = 80;

    /// <summary>With no budget, the best bids would spend twice this or more.</summary>
    private const double Total = 0.15 * AuctionsPerSecond * Seconds;

    public SplitResult Play()
    {
        using var cluster = new SimulatedCluster(Seed, new(2031, 3, 3, 9, 0, 0, TimeSpan.Zero));
        SplitResult? result = null;
        cluster.Run(silos: 1, async () => result = await PlayAsync(cluster));
        return result!;
    }

    private double DrawPrice(Random random) => AreArmsEqual ? random.Between(0, 4) : Math.Exp(0.2 * random.Bell());

    private async Task<(double All, double HeldOut)> TradeAsync(SimulatedCluster cluster, Random random)
    {
        BidRequest[] auctions =
        [
            .. Enumerable
                .Range(0, AuctionsPerSecond)
                .Select(_ => new BidRequest(random.Between(0.5, 3.5)) { AuctionId = $"{random.NextInt64()}" }),
        ];
        var bids = await cluster.Client.BidManyAsync(Campaign, auctions);
        var wins = bids.Where(bid => DrawPrice(random) <= bid.Bid).ToList();
        await cluster.Client.ReportManyAsync(Campaign, wins.ConvertAll(win => new Outcome(win.Ticket!, Won: true)));
        await cluster.WaitAsync(1);
        return (wins.Sum(win => win.Bid!.Value), wins.Where(win => win.Arm == "holdout").Sum(win => win.Bid!.Value));
    }

    private async Task<SplitResult> PlayAsync(SimulatedCluster cluster)
    {
        const int SecondsPerLook = 2;
        var random = new Random(Seed);
        var settings = new CampaignSettings { Seed = Seed, LossAfterSeconds = 2 };
        await cluster.Client.PutCampaignAsync(Campaign, settings);
        for (var second = 0; second < SecondsOfTraining; second++)
            await TradeAsync(cluster, random);

        var start = cluster.Outside.Clock.GetUtcNow();
        await cluster.Client.PutCampaignAsync(
            Campaign,
            settings with
            {
                Holdout = new() { Share = 0.1, Factor = AreArmsEqual ? 0.5 : 0.65 },
                Cpm = false,
                Budget = new()
                {
                    Total = Total,
                    Start = start,
                    End = start.AddSeconds(Seconds),
                },
            }
        );
        var (bill, ofHoldout) = (0.0, 0.0);
        var looks = new List<CampaignStatus>();
        for (var second = 1; second <= Seconds; second++)
        {
            var (all, heldOut) = await TradeAsync(cluster, random);
            bill += all;
            ofHoldout += heldOut;
            if (second % SecondsPerLook == 0)
                looks.Add(await cluster.Client.GetCampaignAsync(Campaign));
        }

        return new(bill / Total, ofHoldout / bill, looks[^1].Holdout!)
        {
            WasCalledDifferent = looks.Exists(look => look.Holdout is { Low: > 0 } or { High: < 0 }),
            Warnings = [.. looks.SelectMany(look => look.WarningCodes).Distinct()],
        };
    }
}

/// <param name="Billed">As a share of the budget.</param>
/// <param name="ShareOfHoldout">The holdout's share of the bill.</param>
/// <param name="Status">At the end.</param>
internal sealed record SplitResult(double Billed, double ShareOfHoldout, HoldoutStatus Status)
{
    /// <summary>At any look.</summary>
    public bool WasCalledDifferent { get; init; }

    public string[] Warnings { get; init; } = [];
}

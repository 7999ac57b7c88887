using System.Diagnostics;

namespace BidOrleans.Tests.Cluster;

/// <summary>
/// A bidder for one campaign with a budget, which keeps its own ledger of every win. It bids eight at a time, tells of
/// wins alone, and sends each until it is acknowledged.
/// </summary>
internal sealed class BudgetTraffic(Func<Api> chooseGateway, string campaign, Budget budget)
{
    private const double NoticeSeconds = 6;

    /// <summary>
    /// Bids are from 1 to 2, so a budget is a known number of wins, however far the learner lowers them.
    /// </summary>
    private static readonly object[] Auctions = [.. Enumerable.Repeat(new { value = 2, floor = 1 }, 8)];

    private readonly Lock turn = new();

    public string Path => $"/v1/campaigns/{campaign}";

    public double Spend { get; private set; }

    public double SpentShare => Spend / budget.Total!.Value;

    /// <summary>While this is false, one bid in ten wins. Once it is true, every bid does.</summary>
    public bool HavePricesFallen { get; set; }

    public Task CreateAsync() =>
        Wait.ForAsync(
            () =>
                chooseGateway()
                    .PutAsync(
                        Path,
                        new CampaignSettings
                        {
                            LossAfterSeconds = NoticeSeconds,
                            Cpm = false,
                            Budget = budget,
                        }
                    ),
            answer => answer.Status < 300
        );

    /// <summary>Bids until it is stopped, and ends once every win is acknowledged.</summary>
    public async Task RunAsync(CancellationToken stopping)
    {
        var rounds = new List<Task>();
        while (!stopping.IsCancellationRequested)
        {
            rounds.Add(PlayAsync());
            await Task.Delay(SpentShare > 0.97 ? 5000 : 800, CancellationToken.None);
        }

        await Task.WhenAll(rounds);
    }

    private async Task PlayAsync()
    {
        var answer = await SteadyTraffic.TryAsync(chooseGateway().PostAsync($"{Path}/bids/batch", Auctions));
        var bids = answer?.As<BidResult[]>() ?? [];
        var wins = Array.FindAll(bids, bid => bid.Bid is not null && (HavePricesFallen || Random.Shared.Next(10) == 0));
        if (wins.Length == 0)
            return;
        lock (turn)
            Spend += wins.Sum(win => win.Bid!.Value);

        await Task.Delay(Random.Shared.Next(2000));
        var outcomes = Array.ConvertAll(wins, win => new Outcome(win.Ticket!, Won: true));
        var waited = Stopwatch.StartNew();
        while (await SteadyTraffic.TryAsync(chooseGateway().PostAsync($"{Path}/outcomes", outcomes)) is null)
        {
            Assert.True(waited.Elapsed.TotalMinutes < 3, $"A win of {campaign} was never acknowledged.");
            await Task.Delay(1000);
        }
    }
}

using BidOrleans.Evaluation.Markets;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;
using Microsoft.Extensions.Hosting;

namespace BidOrleans.Cli.Servers;

/// <summary>Four campaigns, each in a simulated market and each hearing of its auctions in another way.</summary>
internal sealed class DemoTraffic(
    BidOrleansClient client,
    IServer server,
    IHostApplicationLifetime lifetime,
    TimeSpan duration
) : BackgroundService
{
    private const int AuctionsPerTick = 50;
    private const int DriftAfter = 12_000;
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(250);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var started = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        using var registration = lifetime.ApplicationStarted.Register(started.SetResult);
        await started.Task.WaitAsync(stoppingToken);
        Console.WriteLine(
            $"Open {server.Features.Get<IServerAddressesFeature>()?.Addresses.FirstOrDefault()} to watch four campaigns learn. Ctrl-C stops it and removes its data."
        );
        await Task.WhenAll(
            RunAsync(
                "display-with-prices",
                "display",
                new(),
                (ticket, won, price) => new(ticket, won, price),
                stoppingToken
            ),
            RunAsync(
                "display-wins-only",
                "display",
                new() { LossAfterSeconds = 2 },
                (ticket, won, _) => won ? new(ticket, won) : null,
                stoppingToken
            ),
            RunAsync(
                "spikes-prices-on-losses",
                "spikes",
                new(),
                (ticket, won, price) => new(ticket, won, won ? null : price),
                stoppingToken
            ),
            RunAsync(
                "rivals-rise-after-a-minute",
                "drift-up",
                new(),
                (ticket, won, _) => new(ticket, won),
                stoppingToken
            )
        );
    }

    private async Task RunAsync(
        string campaign,
        string marketName,
        CampaignSettings settings,
        Func<string, bool, double, Outcome?> notice,
        CancellationToken stopping
    )
    {
        var market = Market.Create(marketName, 1, 2 * DriftAfter);
        await client.PutCampaignAsync(campaign, settings, stopping);
        using var timer = new PeriodicTimer(Tick);
        for (var tick = 0L; tick < duration / Tick && await timer.WaitForNextTickAsync(stopping); tick++)
        {
            var rows = Enumerable
                .Range(0, AuctionsPerTick)
                .Select(i => market.At((tick * AuctionsPerTick) + i))
                .ToList();
            try
            {
                var bids = await client.BidManyAsync(
                    campaign,
                    rows.ConvertAll(row => BidRequest.Of(row.ToAuction(market.Columns))),
                    stopping
                );
                var outcomes = bids.Zip(rows, (bid, row) =>
                    bid.Ticket is null ? null : notice(bid.Ticket, bid.Bid >= row.PriceToBeat, row.PriceToBeat)
                );
                await client.ReportManyAsync(campaign, [.. outcomes.OfType<Outcome>()], stopping);
            }
            catch (BidOrleansException)
            {
                // The user may have deleted the campaign, or the machine may be busy. The other campaigns go on.
            }
        }
    }
}

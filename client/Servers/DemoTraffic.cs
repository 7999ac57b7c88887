using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;
using Microsoft.Extensions.Hosting;

namespace BidOrleans.Cli.Servers;

/// <summary>Plays the demo's campaigns at a steady rate, once the server has started.</summary>
internal sealed class DemoTraffic(
    BidOrleansClient client,
    IServer server,
    IHostApplicationLifetime lifetime,
    TimeSpan duration
) : BackgroundService
{
    private const int TicksPerSecond = 4;
    private const int AuctionsPerTick = DemoCampaign.AuctionsPerSecond / TicksPerSecond;

    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(1.0 / TicksPerSecond);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var started = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        using var registration = lifetime.ApplicationStarted.Register(started.SetResult);
        await started.Task.WaitAsync(stoppingToken);

        var address = server.Features.Get<IServerAddressesFeature>()?.Addresses.FirstOrDefault();
        Console.WriteLine($"Open {address} to watch the campaigns learn. Ctrl-C stops the demo and removes its data.");
        await Task.WhenAll(DemoCampaign.All(duration).Select(campaign => RunAsync(campaign, stoppingToken)));
    }

    private async Task RunAsync(DemoCampaign campaign, CancellationToken stopping)
    {
        await client.PutCampaignAsync(campaign.Id, campaign.Settings, stopping);
        using var timer = new PeriodicTimer(Tick);
        for (var tick = 0L; tick < duration / Tick && await timer.WaitForNextTickAsync(stopping); tick++)
        {
            try
            {
                await campaign.PlayAsync(client, first: tick * AuctionsPerTick, AuctionsPerTick, stopping);
            }
            catch (BidOrleansException)
            {
                // The user may have deleted the campaign, or the machine may be busy. The other campaigns go on.
            }
        }
    }
}

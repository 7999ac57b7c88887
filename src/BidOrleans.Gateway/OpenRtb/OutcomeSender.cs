using BidOrleans.Messages;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>
/// Reports outcomes that nobody will send again, such as the feedback in a bid request, and retries for a limited time.
/// Wins and losses have separate backlogs, so that a flood of losses cannot push out wins.
/// </summary>
internal sealed class OutcomeSender(
    BidOrleansClient client,
    GatewayMetrics metrics,
    TimeProvider clock,
    IHostApplicationLifetime lifetime
)
{
    private const int Attempts = 300;
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    private readonly Backlog wins = new();
    private readonly Backlog losses = new();

    /// <summary>The most outcomes in each backlog.</summary>
    public int MaxHeld { get; set; } = 100_000;

    /// <summary>Returns whether they are durable. It never throws.</summary>
    public async Task<bool> SendAsync(OutcomeMessage[] outcomes)
    {
        if (await TrySendAsync(outcomes))
            return true;
        var areDurable = await Task.WhenAll(
            outcomes
                .GroupBy(outcome => outcome.Kind == OutcomeKind.Win ? wins : losses)
                .Select(group => RetryAsync(group.Key, [.. group]))
        );
        return Array.TrueForAll(areDurable, isDurable => isDurable);
    }

    private async Task<bool> RetryAsync(Backlog backlog, OutcomeMessage[] outcomes)
    {
        var attempts = Interlocked.Add(ref backlog.Held, outcomes.Length) <= MaxHeld ? Attempts : 0;
        var isDurable = false;
        while (!isDurable && attempts-- > 0 && !lifetime.ApplicationStopped.IsCancellationRequested)
        {
            await Task.Delay(Pause, clock);
            isDurable = await TrySendAsync(outcomes);
        }

        Interlocked.Add(ref backlog.Held, -outcomes.Length);
        if (!isDurable)
            metrics.Undelivered(outcomes.Length);
        return isDurable;
    }

    private async Task<bool> TrySendAsync(OutcomeMessage[] outcomes)
    {
        try
        {
            metrics.Reported(
                outcomes,
                await client.Outcomes.ReportAsync(campaign: null, outcomes, CancellationToken.None)
            );
            return true;
        }
        catch (BidOrleansException refusal)
        {
            return refusal.Refusal == Refusal.UnknownCampaign;
        }
    }

    private sealed class Backlog
    {
        public int Held;
    }
}

using System.Collections.Concurrent;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>
/// Reports outcomes that nobody may send again, such as the feedback in a bid request, and retries for a limited time.
/// Wins and losses have separate backlogs, so that a flood of losses cannot push out wins. So do notice URLs, which
/// anyone can call.
/// </summary>
internal sealed class OutcomeSender(
    BidOrleansClient client,
    GatewayMetrics metrics,
    TimeProvider clock,
    IHostApplicationLifetime lifetime
)
{
    private static readonly TimeSpan RetryTime = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    private readonly ConcurrentDictionary<(bool IsWin, bool HasKey), OutcomeBacklog> backlogs = new();

    /// <summary>The most outcomes in each backlog.</summary>
    public int MaxHeld { get; set; } = 100_000;

    /// <summary>Returns whether they are durable, and holds them if they are not. It never throws.</summary>
    public async Task<bool> SendAsync(OutcomeMessage[] outcomes)
    {
        if (await TrySendAsync(outcomes))
            return true;
        Array.ForEach(outcomes, Hold);
        return false;
    }

    /// <summary>Goes on trying, in the background, to report an outcome that could not be reported now.</summary>
    public void Hold(OutcomeMessage outcome)
    {
        var backlog = backlogs.GetOrAdd((outcome.Kind == OutcomeKind.Win, outcome.Url == NoticeKind.None), _ => new());
        if (!backlog.TryAdd(new(outcome, clock.GetTimestamp()), MaxHeld, out var isFirst))
            metrics.Undelivered(1);
        else if (isFirst)
            _ = RetryAsync(backlog);
    }

    /// <summary>
    /// One call is under way at a time, however much is held. Nothing waits for this, and it ends with the gateway.
    /// </summary>
    private async Task RetryAsync(OutcomeBacklog backlog)
    {
        var (isDurable, isEmpty) = (false, false);
        while (!isEmpty)
        {
            if (!isDurable)
                await Task.Delay(Pause, clock, lifetime.ApplicationStopped);
            var batch = backlog.PeekBatch();
            isDurable = await TrySendAsync(batch);
            (var kept, isEmpty) = backlog.Remove(batch.Length, held =>
                !isDurable && clock.GetElapsedTime(held.Since) < RetryTime
            );
            if (!isDurable && kept < batch.Length)
                metrics.Undelivered(batch.Length - kept);
        }
    }

    private async Task<bool> TrySendAsync(OutcomeMessage[] outcomes)
    {
        try
        {
            metrics.Reported(
                outcomes,
                await client.Outcomes.ReportAsync(campaign: null, outcomes, lifetime.ApplicationStopped)
            );
            return true;
        }
        catch (Exception failure)
        {
            // Orleans throws its own exceptions while the gateway has not yet connected, or has stopped.
            return failure is BidOrleansException { Refusal: Refusal.UnknownCampaign };
        }
    }
}

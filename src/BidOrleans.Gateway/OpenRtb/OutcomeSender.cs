using BidOrleans.Messages;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>Reports outcomes that nobody else will send again, such as feedback inside a request for a bid. It keeps trying, within bounds.</summary>
internal sealed class OutcomeSender(BidOrleansClient client, GatewayMetrics metrics, IHostApplicationLifetime lifetime)
{
    private const int MaxHeld = 100_000;
    private const int Attempts = 300;
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    private int held;

    /// <summary>Returns whether they are durable. It never throws.</summary>
    public async Task<bool> SendAsync(OutcomeMessage[] outcomes)
    {
        var attempts = Interlocked.Add(ref held, outcomes.Length) <= MaxHeld ? Attempts : 1;
        var isDurable = await TrySendAsync(outcomes);
        while (!isDurable && --attempts > 0 && !lifetime.ApplicationStopped.IsCancellationRequested)
        {
            await Task.Delay(Pause);
            isDurable = await TrySendAsync(outcomes);
        }

        Interlocked.Add(ref held, -outcomes.Length);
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
}

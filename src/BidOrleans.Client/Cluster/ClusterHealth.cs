using BidOrleans.Messages;

namespace BidOrleans;

/// <summary>
/// Whether the cluster is known to be down, so that a fallback need not wait for a deadline. One failed bid does not
/// show that, since its campaign may be cold. So a failure starts probes of the empty worker, which decide.
/// </summary>
internal sealed class ClusterHealth(IEmptyCalls worker, ClusterCalls calls)
{
    private static readonly TimeSpan ProbeTime = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan ProbePause = TimeSpan.FromMilliseconds(100);

    /// <summary>Probing stops when nobody has asked for this long, as after the client has been disposed.</summary>
    private static readonly TimeSpan IdleTimeout = TimeSpan.FromSeconds(30);
    private static readonly BidMessage Probe = new() { Campaign = "probe", Features = [] };

    private int isProbing;
    private long askedAt;
    private volatile bool isDown;

    public bool IsDown
    {
        get
        {
            if (isDown)
                askedAt = calls.Time.GetTimestamp();
            return isDown;
        }
    }

    public void Suspect()
    {
        askedAt = calls.Time.GetTimestamp();
        if (Interlocked.Exchange(ref isProbing, 1) == 0)
            _ = ProbeUntilUpAsync();
    }

    public async Task<bool> AnswersAsync(TimeSpan limit)
    {
        Task call = calls.HedgeAsync(
            message => worker.BidAsync(message).AsTask(),
            Probe,
            limit,
            HedgePolicy.Bid,
            CancellationToken.None
        );
        await call.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return call.IsCompletedSuccessfully;
    }

    private async Task ProbeUntilUpAsync()
    {
        while (calls.Time.GetElapsedTime(askedAt) < IdleTimeout && !await AnswersAsync(ProbeTime).ConfigureAwait(false))
        {
            isDown = true;
            await Task.Delay(ProbePause, calls.Time).ConfigureAwait(false);
        }

        isDown = false;
        Volatile.Write(ref isProbing, 0);
    }
}

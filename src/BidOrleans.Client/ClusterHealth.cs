using BidOrleans.Messages;

namespace BidOrleans;

/// <summary>
/// Whether the cluster is known to be down, so that a fallback need not wait for a deadline. A bid that fails only raises
/// the suspicion, since its campaign may be cold. It is settled by calls to the worker that does nothing.
/// </summary>
internal sealed class ClusterHealth(IEmptyGrain worker)
{
    private static readonly TimeSpan ProbeTime = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan ProbePause = TimeSpan.FromMilliseconds(100);

    /// <summary>Probing stops when nobody has asked for this many milliseconds, as after the client has been disposed.</summary>
    private const long Interest = 30_000;

    private int isProbing;
    private long askedAt;
    private volatile bool isDown;

    public bool IsDown
    {
        get
        {
            if (isDown)
                askedAt = Environment.TickCount64;
            return isDown;
        }
    }

    public void Suspect()
    {
        askedAt = Environment.TickCount64;
        if (Interlocked.Exchange(ref isProbing, 1) == 0)
            _ = Task.Run(ProbeUntilUpAsync);
    }

    public async Task<bool> AnswersAsync(TimeSpan limit)
    {
        var probe = new BidRequest(0).ToMessage("probe");
        Task call = ClusterCalls.HedgeAsync(
            message => worker.BidAsync(message).AsTask(),
            probe,
            limit,
            reservesMoney: false,
            CancellationToken.None
        );
        await call.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return call.IsCompletedSuccessfully;
    }

    private async Task ProbeUntilUpAsync()
    {
        while (Environment.TickCount64 - askedAt < Interest && !await AnswersAsync(ProbeTime).ConfigureAwait(false))
        {
            isDown = true;
            await Task.Delay(ProbePause).ConfigureAwait(false);
        }

        isDown = false;
        Volatile.Write(ref isProbing, 0);
    }
}

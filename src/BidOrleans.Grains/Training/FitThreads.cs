using System.Collections.Concurrent;

namespace BidOrleans.Grains.Training;

/// <summary>The threads that fits run on, apart from the pool that serves bids. A campaign queues one fit at most.</summary>
internal sealed class FitThreads : IDisposable
{
    private readonly BlockingCollection<Action> queue = [];

    public FitThreads(SiloSettings settings)
    {
        for (var i = 0; i < settings.FitThreads; i++)
            new Thread(Work) { IsBackground = true, Name = "BidOrleans fit", Priority = ThreadPriority.BelowNormal }.UnsafeStart();
    }

    public Task<T> RunAsync<T>(Func<T> fit, CancellationToken cancellation)
    {
        var done = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        queue.Add(
            () =>
            {
                try
                {
                    cancellation.ThrowIfCancellationRequested();
                    done.SetResult(fit());
                }
                catch (Exception failure)
                {
                    done.SetException(failure);
                }
            },
            cancellation);
        return done.Task.WaitAsync(cancellation);
    }

    public void Dispose() => queue.CompleteAdding();

    private void Work()
    {
        foreach (var fit in queue.GetConsumingEnumerable())
            fit();
    }
}

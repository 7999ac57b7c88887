using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace BidOrleans.Grains.Training;

/// <summary>The threads that fits run on, apart from the pool that serves bids. A campaign queues one fit at most.</summary>
internal sealed class FitThreads : IDisposable
{
    /// <summary>A fit gets about a tenth of a core that bids want too.</summary>
    private const int Niceness = 10;

    private readonly BlockingCollection<Action> queue = [];

    public FitThreads(SiloSettings settings)
    {
        for (var i = 0; i < settings.FitThreads; i++)
        {
            new Thread(Work)
            {
                IsBackground = true,
                Name = "BidOrleans fit",
                Priority = ThreadPriority.BelowNormal,
            }.UnsafeStart();
        }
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
            cancellation
        );
        return done.Task.WaitAsync(cancellation);
    }

    public void Dispose() => queue.CompleteAdding();

    [DllImport("libc", EntryPoint = "setpriority")]
    private static extern int SetPriority(int which, int who, int niceness);

    private void Work()
    {
        // On Linux .NET ignores a thread's priority, and this call, with "who" as 0, applies to the calling thread alone.
        if (OperatingSystem.IsLinux())
            _ = SetPriority(0, 0, Niceness);
        foreach (var fit in queue.GetConsumingEnumerable())
            fit();
    }
}

using System.Runtime.CompilerServices;

namespace BidOrleans.Engine;

/// <summary>
/// Ways to wait that come back to the caller's scheduler. Every wait in the engine must, because a host orders work by
/// its schedulers: Orleans to give each grain its turns, and the simulator to keep to one thread.
/// </summary>
internal static class Waits
{
    /// <summary>Until the task has ended, well or badly.</summary>
    public static ConfiguredTaskAwaitable Settled(this Task task) =>
        task.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);

    /// <summary>The same, or until the limit has passed. The task goes on.</summary>
    public static ConfiguredTaskAwaitable SettledWithin(this Task task, TimeSpan limit, TimeProvider time)
    {
        task.Forget();
        return task.WaitAsync(limit, time).Settled();
    }

    /// <summary>Nobody waits for this task, and its failure is of no interest.</summary>
    public static void Forget(this Task task)
    {
        if (task.IsCompletedSuccessfully)
            return;
        _ = task.ContinueWith(
            static failed => _ = failed.Exception,
            CancellationToken.None,
            TaskContinuationOptions.OnlyOnFaulted | TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default
        );
    }
}

using System.Diagnostics;

namespace BidOrleans;

/// <summary>Puts a time limit on calls to the cluster, and gives all their failures one type.</summary>
internal static class ClusterCalls
{
    /// <summary>A deadline has time for this many calls that each prove slow. Calls that fail at once leave time for more.</summary>
    private const int Hedges = 6;
    private const int MaxAttempts = 2 * Hedges;
    private const int QuickAttempts = 3;
    private const int RetryPauseMilliseconds = 50;
    private static readonly TimeSpan LongestHedge = TimeSpan.FromMilliseconds(250);

    /// <summary>For a call that is safe to repeat: a silo that is leaving may turn it away, and the next will take it.</summary>
    public static async Task<T> RetryAsync<T>(Func<Task<T>> call, TimeSpan limit, CancellationToken cancellation)
    {
        var started = Stopwatch.GetTimestamp();
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return await call().WaitAsync(Left(started, limit), cancellation).ConfigureAwait(false);
            }
            catch (Exception failure) when (IsOutage(failure, cancellation))
            {
                if (attempt == QuickAttempts || failure is TimeoutException)
                    throw Unavailable(failure);
                await Task.Delay(RetryPauseMilliseconds * attempt, cancellation).ConfigureAwait(false);
            }
        }
    }

    /// <summary>
    /// For a call that any silo can answer: when one fails or is slow, asks the next too, and takes the first answer.
    /// The call must be marked <see cref="Messages.AnySiloAttribute"/>. One that <paramref name="reservesMoney"/> is given
    /// half of the deadline first, since each silo that answers it holds the money until the bid's own deadline.
    /// </summary>
    public static async Task<T> HedgeAsync<TState, T>(
        Func<TState, Task<T>> call,
        TState state,
        TimeSpan deadline,
        bool reservesMoney,
        CancellationToken cancellation
    )
    {
        var started = Stopwatch.GetTimestamp();
        var usualPatience = Shorter(deadline / Hedges, LongestHedge);
        var patience = reservesMoney ? deadline / 2 : usualPatience;
        var first = Start(call, state);
        await ((Task)first.WaitAsync(patience, cancellation)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (first.IsCompletedSuccessfully)
            return first.Result;

        first.Ignore();
        List<Task<T>> attempts = [first];
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            if (attempts.Find(attempt => attempt.IsCompletedSuccessfully) is { } answered)
                return answered.Result;

            var left = Left(started, deadline);
            var pending = attempts.FindAll(attempt => !attempt.IsCompleted);
            var mayAskAgain = attempts.Count < MaxAttempts;
            if (left == TimeSpan.Zero || (pending.Count == 0 && !mayAskAgain))
                throw Unavailable(LastFailureOf(attempts));
            if (mayAskAgain)
            {
                var next = Start(call, state);
                next.Ignore();
                attempts.Add(next);
                pending.Add(next);
            }

            Task waiting = Task.WhenAny(pending).WaitAsync(mayAskAgain ? Shorter(patience, left) : left, cancellation);
            await waiting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await LetClusterSettleAsync(attempts, usualPatience / 2, cancellation).ConfigureAwait(false);
        }
    }

    private static TimeSpan Shorter(TimeSpan one, TimeSpan other) => one < other ? one : other;

    private static Exception LastFailureOf<T>(List<Task<T>> attempts) =>
        attempts.FindLast(attempt => attempt.IsFaulted)?.Exception?.InnerException ?? new TimeoutException();

    /// <summary>Failures in a row mean that the cluster is settling, which takes a moment.</summary>
    private static Task LetClusterSettleAsync<T>(
        List<Task<T>> attempts,
        TimeSpan pause,
        CancellationToken cancellation
    ) =>
        attempts.Count > QuickAttempts && attempts[^1].IsFaulted
            ? Task.WhenAny([.. attempts.Where(attempt => !attempt.IsFaulted), Task.Delay(pause, cancellation)])
            : Task.CompletedTask;

    private static Task<T> Start<TState, T>(Func<TState, Task<T>> call, TState state)
    {
        try
        {
            return call(state);
        }
        catch (Exception failure)
        {
            return Task.FromException<T>(failure);
        }
    }

    public static TimeSpan Left(long started, TimeSpan limit) =>
        limit - Stopwatch.GetElapsedTime(started) is { TotalMilliseconds: >= 1 } left ? left : TimeSpan.Zero;

    private static bool IsOutage(Exception failure, CancellationToken cancellation) =>
        failure is not BidOrleansException && !cancellation.IsCancellationRequested;

    private static BidOrleansException Unavailable(Exception failure) =>
        failure as BidOrleansException
        ?? new(
            Refusal.Unavailable,
            failure is TimeoutException ? "The cluster did not answer in time." : "The cluster could not be reached.",
            failure
        );
}

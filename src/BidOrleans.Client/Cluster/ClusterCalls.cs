namespace BidOrleans;

/// <summary>Puts a time limit on calls to the cluster, and gives all their failures one type.</summary>
internal sealed class ClusterCalls(TimeProvider time)
{
    private const int QuickAttempts = 3;
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan UsualLimit = TimeSpan.FromSeconds(25);

    public TimeProvider Time => time;

    /// <inheritdoc cref="RetryAsync{T}(Func{Task{T}}, TimeSpan, CancellationToken)"/>
    public Task<T> RetryAsync<T>(Func<Task<T>> call, CancellationToken cancellation) =>
        RetryAsync(call, UsualLimit, cancellation);

    /// <inheritdoc cref="RetryAsync{T}(Func{Task{T}}, TimeSpan, CancellationToken)"/>
    public Task RetryAsync(Func<Task> call, CancellationToken cancellation) =>
        RetryAsync(
            async () =>
            {
                await call().ConfigureAwait(false);
                return true;
            },
            cancellation
        );

    /// <summary>
    /// For a call that is safe to repeat: a silo that is leaving may turn it away, and the next will take it.
    /// </summary>
    public async Task<T> RetryAsync<T>(Func<Task<T>> call, TimeSpan limit, CancellationToken cancellation)
    {
        var started = time.GetTimestamp();
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return await call().WaitAsync(Left(started, limit), time, cancellation).ConfigureAwait(false);
            }
            catch (Exception failure) when (IsOutage(failure, cancellation))
            {
                if (attempt == QuickAttempts || failure is TimeoutException)
                    throw Unavailable(failure);
                await Task.Delay(RetryPause * attempt, time, cancellation).ConfigureAwait(false);
            }
        }
    }

    /// <summary>
    /// For a call marked <see cref="Messages.AnySiloAttribute"/>: when a silo is slow or fails, asks the next too.
    /// It returns the first answer. With <paramref name="merge"/>, it combines the answers so far, and waits for the
    /// attempts under way until that result is final.
    /// </summary>
    public async Task<T> HedgeAsync<TState, T>(
        Func<TState, Task<T>> call,
        TState state,
        TimeSpan deadline,
        HedgePolicy policy,
        CancellationToken cancellation,
        Func<List<T>, (T Answer, bool IsFinal)>? merge = null
    )
    {
        var started = time.GetTimestamp();
        var first = Start(call, state);
        await ((Task)first.WaitAsync(policy.DelayFor(deadline), time, cancellation)).ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing
        );
        if (first.IsCompletedSuccessfully)
            return first.Result;

        first.Ignore();
        List<Task<T>> attempts = [first];
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            var left = Left(started, deadline);
            var pending = attempts.FindAll(attempt => !attempt.IsCompleted);
            var answers = attempts.FindAll(attempt => attempt.IsCompletedSuccessfully).ConvertAll(done => done.Result);
            var mayAskAgain =
                answers.Count == 0
                && attempts.Count < policy.MaxAttempts
                && (policy.RetriesFailures || pending.Count == attempts.Count);
            var isOver = left == TimeSpan.Zero || (pending.Count == 0 && !mayAskAgain);
            if (answers.Count > 0)
            {
                var (answer, isFinal) = merge?.Invoke(answers) ?? (answers[0], true);
                if (isFinal || isOver)
                    return answer;
            }

            if (isOver)
                throw Unavailable(LastFailureOf(attempts));
            if (mayAskAgain)
            {
                var next = Start(call, state);
                next.Ignore();
                attempts.Add(next);
                pending.Add(next);
            }

            Task waiting = Task.WhenAny(pending)
                .WaitAsync(mayAskAgain ? Shorter(policy.DelayFor(deadline), left) : left, time, cancellation);
            await waiting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await BackOffAsync(attempts, HedgePolicy.Bid.DelayFor(deadline) / 2, cancellation).ConfigureAwait(false);
        }
    }

    public static TimeSpan Shorter(TimeSpan one, TimeSpan other) => one < other ? one : other;

    private static Exception LastFailureOf<T>(List<Task<T>> attempts) =>
        attempts.FindLast(attempt => attempt.IsFaulted)?.Exception?.InnerException ?? new TimeoutException();

    /// <summary>Pauses after several failures in a row, which mean that a silo is joining or leaving.</summary>
    private Task BackOffAsync<T>(List<Task<T>> attempts, TimeSpan pause, CancellationToken cancellation) =>
        attempts.Count > QuickAttempts && attempts[^1].IsFaulted
            ? Task.WhenAny([.. attempts.Where(attempt => !attempt.IsFaulted), Task.Delay(pause, time, cancellation)])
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

    public TimeSpan Left(long started, TimeSpan limit) =>
        limit - time.GetElapsedTime(started) is { TotalMilliseconds: >= 1 } left ? left : TimeSpan.Zero;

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

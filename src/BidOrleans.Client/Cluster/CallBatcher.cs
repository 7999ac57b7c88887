using System.Collections.Concurrent;

namespace BidOrleans;

/// <summary>
/// Sends concurrent calls in one message, since a message costs several times what a bid or an outcome does. There is
/// no timer: a message takes the calls that were queued before its work item ran.
/// </summary>
/// <param name="send">Takes a group's name and its requests, and gives an answer for each.</param>
internal sealed class CallBatcher<TRequest, TAnswer>(Func<string, TRequest[], Task<TAnswer[]>> send)
    : IThreadPoolWorkItem
{
    /// <summary>With fewer calls under way than this, there is nothing to combine.</summary>
    private const int Busy = 4;

    private const int MaxCalls = 32;

    private readonly ConcurrentQueue<Waiting> waiting = new();
    private int isScheduled;
    private int underWay;

    /// <summary>Counts a call as under way until <see cref="Leave"/>, and says whether it is worth combining.</summary>
    public bool Enter() => Interlocked.Increment(ref underWay) > Busy;

    public void Leave() => Interlocked.Decrement(ref underWay);

    /// <summary>Only calls of one <paramref name="group"/> share a message, and so a delay or a failure.</summary>
    public Task<TAnswer> AskAsync(string group, TRequest request)
    {
        var call = new Waiting(group, request);
        waiting.Enqueue(call);
        if (Interlocked.Exchange(ref isScheduled, 1) == 0)
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        return call.Task;
    }

    void IThreadPoolWorkItem.Execute()
    {
        Interlocked.Exchange(ref isScheduled, 0);
        while (waiting.TryDequeue(out var first))
        {
            List<Waiting> calls = new(MaxCalls) { first };
            var isMixed = false;
            while (calls.Count < MaxCalls && waiting.TryDequeue(out var call))
            {
                calls.Add(call);
                isMixed |= call.Group != first.Group;
            }

            if (isMixed)
                _ = Task.WhenAll(calls.GroupBy(call => call.Group, (_, group) => SendAsync([.. group])));
            else
                _ = SendAsync(calls);
        }
    }

    private async Task SendAsync(List<Waiting> calls)
    {
        try
        {
            var answers = await send(calls[0].Group, [.. calls.Select(call => call.Request)]).ConfigureAwait(false);
            for (var i = 0; i < calls.Count; i++)
                calls[i].SetResult(answers[i]);
        }
        catch (Exception failure)
        {
            calls.ForEach(call => call.TrySetException(failure));
        }
    }

    private sealed class Waiting(string group, TRequest request)
        : TaskCompletionSource<TAnswer>(TaskCreationOptions.RunContinuationsAsynchronously)
    {
        public string Group => group;

        public TRequest Request => request;
    }
}

using System.Collections.Concurrent;
using BidOrleans.Messages;

namespace BidOrleans;

/// <summary>
/// Sends bids that are asked for at the same moment in one message, since a message costs several times what a bid does.
/// No bid waits for another: a message takes whatever gathered while the thread pool got round to it.
/// </summary>
/// <param name="send">Gives null for a bid that must be asked for alone.</param>
internal sealed class BidCombiner(Func<BidMessage[], Task<BidReply?[]>> send) : IThreadPoolWorkItem
{
    private const int MaxBids = 32;

    private readonly ConcurrentQueue<Waiting> waiting = new();
    private int isScheduled;

    public Task<BidReply?> AskAsync(BidMessage auction)
    {
        var bid = new Waiting(auction);
        waiting.Enqueue(bid);
        if (Interlocked.Exchange(ref isScheduled, 1) == 0)
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        return bid.Task;
    }

    void IThreadPoolWorkItem.Execute()
    {
        Interlocked.Exchange(ref isScheduled, 0);
        while (!waiting.IsEmpty)
        {
            var bids = new List<Waiting>(MaxBids);
            while (bids.Count < MaxBids && waiting.TryDequeue(out var bid))
                bids.Add(bid);
            if (bids.Count > 0)
                _ = SendAsync(bids);
        }
    }

    private async Task SendAsync(List<Waiting> bids)
    {
        try
        {
            var replies = await send([.. bids.Select(bid => bid.Auction)]).ConfigureAwait(false);
            for (var i = 0; i < bids.Count; i++)
                bids[i].SetResult(replies[i]);
        }
        catch (Exception failure)
        {
            bids.ForEach(bid => bid.TrySetException(failure));
        }
    }

    private sealed class Waiting(BidMessage auction) : TaskCompletionSource<BidReply?>(TaskCreationOptions.RunContinuationsAsynchronously)
    {
        public BidMessage Auction => auction;
    }
}

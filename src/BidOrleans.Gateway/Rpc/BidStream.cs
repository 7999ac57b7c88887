using System.IO.Pipelines;
using Grpc.Core;

namespace BidOrleans.Gateway.Rpc;

/// <summary>
/// One stream of bids. Answers that are ready together go out together. It reads no further request while too many bids
/// wait for the cluster, or while a flush waits for the caller to read, so HTTP/2's flow control holds the caller back.
/// </summary>
internal sealed class BidStream(IServerStreamWriter<V1.BidsReply> replies, PipeWriter body, CancellationToken ended)
    : IDisposable
{
    public const int MaxWaitingBids = 1024;
    private const int MaxUnflushedBids = 32;

    private readonly SemaphoreSlim slots = new(MaxWaitingBids);
    private readonly SemaphoreSlim writeLock = new(1);
    private int lateWriters;
    private int unflushed;

    /// <summary>
    /// Returns false if it ended because the process is stopping. Either way, all that was read is answered.
    /// </summary>
    /// <param name="requests">The caller's side.</param>
    /// <param name="answer">Answers one request, and never throws.</param>
    /// <param name="stopping">Says that the process is stopping.</param>
    public async Task<bool> RunAsync(
        IAsyncStreamReader<V1.BidsRequest> requests,
        Func<V1.BidsRequest, ValueTask<V1.BidsReply>> answer,
        CancellationToken stopping
    )
    {
        replies.WriteOptions = new(WriteFlags.BufferHint);
        try
        {
            while (!stopping.IsCancellationRequested)
            {
                var next = requests.MoveNext(CancellationToken.None);
                if (!next.IsCompleted)
                {
                    await WriteAsync(reply: null, isLate: false);
                    await ((Task)next.WaitAsync(stopping)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                }

                if (!next.IsCompleted)
                    return false;
                if (!await next)
                    return true;
                await StartAsync(answer(requests.Current), Math.Clamp(requests.Current.Bids.Count, 1, MaxWaitingBids));
            }

            return false;
        }
        finally
        {
            await TakeSlotsAsync(MaxWaitingBids);
        }
    }

    public void Dispose()
    {
        slots.Dispose();
        writeLock.Dispose();
    }

    private async ValueTask StartAsync(ValueTask<V1.BidsReply> answering, int bids)
    {
        if (answering.IsCompletedSuccessfully)
        {
            await WriteAsync(answering.Result, isLate: false);
            return;
        }

        await TakeSlotsAsync(bids);
        _ = WriteWhenReadyAsync(answering, bids);
    }

    /// <summary>Every bid has a deadline, and a write ends with the call, so this never waits for ever.</summary>
    private async ValueTask TakeSlotsAsync(int count)
    {
        for (var i = 0; i < count; i++)
            await slots.WaitAsync(CancellationToken.None);
    }

    private async Task WriteWhenReadyAsync(ValueTask<V1.BidsReply> answering, int bids)
    {
        try
        {
            var reply = await answering;
            Interlocked.Increment(ref lateWriters);
            await WriteAsync(reply, isLate: true);
        }
        catch (Exception failure)
            when (failure is IOException or OperationCanceledException or InvalidOperationException)
        {
            // The caller has disconnected, which also ends the read loop.
        }
        finally
        {
            slots.Release(bids);
        }
    }

    /// <summary>
    /// A null reply only flushes. When several late replies wait for the lock, the last of them flushes for all.
    /// </summary>
    private async ValueTask WriteAsync(V1.BidsReply? reply, bool isLate)
    {
        await writeLock.WaitAsync(CancellationToken.None);
        try
        {
            var isLast = isLate ? Interlocked.Decrement(ref lateWriters) == 0 : reply is null;
            if (reply is not null)
            {
                await replies.WriteAsync(reply, CancellationToken.None);
                unflushed += Math.Max(1, reply.Bids.Count);
            }

            if (unflushed < (isLast ? 1 : MaxUnflushedBids))
                return;
            unflushed = 0;
            await body.FlushAsync(ended);
        }
        finally
        {
            writeLock.Release();
        }
    }
}

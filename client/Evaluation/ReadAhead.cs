using System.Collections.Concurrent;

namespace BidOrleans.Evaluation;

internal static class ReadAhead
{
    private const int BatchSize = 256;

    /// <summary>
    /// The same items, produced on another thread up to <paramref name="items"/> ahead of their reader. A failure comes
    /// after the items before it, and the producer has stopped by the time that the enumeration ends.
    /// </summary>
    public static IEnumerable<T> Ahead<T>(this IEnumerable<T> source, int items)
    {
        using var batches = new BlockingCollection<List<T>>(Math.Max(1, items / BatchSize));
        using var stopping = new CancellationTokenSource();
        var producer = Task.Factory.StartNew(
            () => Produce(source, batches, stopping.Token),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        try
        {
            foreach (var batch in batches.GetConsumingEnumerable())
            {
                foreach (var item in batch)
                    yield return item;
            }

            producer.GetAwaiter().GetResult();
        }
        finally
        {
            stopping.Cancel();
            producer.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }
    }

    private static void Produce<T>(
        IEnumerable<T> source,
        BlockingCollection<List<T>> batches,
        CancellationToken stopping
    )
    {
        var batch = new List<T>(BatchSize);
        try
        {
            foreach (var item in source)
            {
                batch.Add(item);
                if (batch.Count < BatchSize)
                    continue;
                batches.Add(batch, stopping);
                batch = new(BatchSize);
            }
        }
        finally
        {
            // This throws only if the reader has gone, and then nobody waits for the end.
            batches.Add(batch, stopping);
            batches.CompleteAdding();
        }
    }
}

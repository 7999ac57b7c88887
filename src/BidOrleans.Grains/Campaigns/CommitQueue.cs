namespace BidOrleans.Grains.Campaigns;

/// <summary>Group commit: the calls that come while one write is under way share the next. It lives on its grain's scheduler.</summary>
internal sealed class CommitQueue(SiloSettings settings, Func<long, List<LogRecord>, Task<Fate[]>> commit)
{
    private const int MaxQueuedBytes = 64 << 20;

    private readonly Queue<Call> calls = new();
    private int queuedRecords;
    private long queuedBytes;
    private Task draining = Task.CompletedTask;

    public Task<Immutable<Fate[]>> EnqueueAsync(long incarnation, byte[] encoded)
    {
        if (queuedRecords >= settings.MaxQueuedOutcomes || queuedBytes >= MaxQueuedBytes)
        {
            throw new BidOrleansException(
                Refusal.Overloaded,
                "Outcomes are coming faster than they can be stored. Send these again shortly."
            );
        }

        var call = new Call(incarnation, RecordCodec.Decode(encoded), encoded.Length);
        calls.Enqueue(call);
        (queuedRecords, queuedBytes) = (queuedRecords + call.Records.Count, queuedBytes + call.Bytes);
        if (draining.IsCompleted)
            draining = DrainAsync();
        return call.Done.Task;
    }

    private async Task DrainAsync()
    {
        while (calls.Count > 0)
        {
            var (group, records, bytes) = (new List<Call>(), new List<LogRecord>(), 0);
            while (
                group.Count < settings.MaxCallsPerCommit
                && calls.TryPeek(out var next)
                && (
                    group.Count == 0
                    || (next.Incarnation == group[0].Incarnation && bytes + next.Bytes < LogBatch.MaxBytes - 1024)
                )
            )
            {
                group.Add(calls.Dequeue());
                records.AddRange(next.Records);
                bytes += next.Bytes;
            }

            try
            {
                var (fates, taken) = (await commit(group[0].Incarnation, records), 0);
                group.ForEach(call => call.Done.SetResult(new(fates[taken..(taken += call.Records.Count)])));
            }
            catch (Exception failure)
            {
                // Those behind would each wait out the same broken store.
                while (calls.TryDequeue(out var waiting))
                    group.Add(waiting);
                group.ForEach(call => call.Done.SetException(failure));
            }

            foreach (var call in group)
                (queuedRecords, queuedBytes) = (queuedRecords - call.Records.Count, queuedBytes - call.Bytes);
        }
    }

    private sealed record Call(long Incarnation, List<LogRecord> Records, int Bytes)
    {
        public TaskCompletionSource<Immutable<Fate[]>> Done { get; } =
            new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}

using System.Runtime.InteropServices;

namespace BidOrleans.Engine.Ledgers;

internal interface IGroupWriter
{
    /// <summary>
    /// Makes the records and counts of some calls durable in one write, and returns each record's disposition.
    /// </summary>
    Task<Disposition[]> CommitAsync(long incarnation, List<LogRecord> records, List<BidCount> counts);
}

/// <summary>
/// Group commit: the calls that come while one write is under way share the next. Calls with a win wait in a lane of
/// their own, which goes first and has its own bound, so no flood of losses can delay or turn away a win. It lives on
/// its campaign's scheduler.
/// </summary>
internal sealed class CommitQueue(SiloSettings settings, IGroupWriter writer)
{
    private const int MaxQueuedBytes = 64 << 20;

    /// <summary>This leaves room in a batch for its headers.</summary>
    private const int MaxGroupBytes = LogBatch.MaxBytes - (512 << 10);

    /// <summary>The most that a <see cref="BidCount"/> takes in a batch.</summary>
    private const int CountBytes = 100;

    private readonly Lane withWins = new();
    private readonly Lane withoutWins = new();
    private long arrivals;
    private Task draining = Task.CompletedTask;

    public Task<Immutable<Disposition[]>> EnqueueAsync(long incarnation, List<LogRecord> records, BidCount[] counts)
    {
        var lane = records.Exists(record => record.Kind == OutcomeKind.Win) ? withWins : withoutWins;
        if (lane.Records >= settings.MaxQueuedOutcomes || lane.Bytes >= MaxQueuedBytes)
        {
            throw new BidOrleansException(
                Refusal.Overloaded,
                "Outcomes are coming faster than they can be stored. Send these again shortly."
            );
        }

        var bytes = CountBytes * counts.Length;
        foreach (ref readonly var record in CollectionsMarshal.AsSpan(records))
            bytes += RecordCodec.MostBytesOf(record);
        var call = new Call(lane, incarnation, records, counts, bytes) { Arrival = arrivals++ };
        lane.Calls.Enqueue(call);
        lane.Records += records.Count;
        lane.Bytes += call.Bytes;
        if (draining.IsCompleted)
            draining = DrainAsync();
        return call.Done.Task;
    }

    private async Task DrainAsync()
    {
        while (NextGroup() is [_, ..] group)
        {
            try
            {
                await CommitAsync(group);
            }
            catch (Exception failure)
            {
                // Those behind would each wait out the same broken store.
                group.AddRange([.. withWins.Calls, .. withoutWins.Calls]);
                withWins.Calls.Clear();
                withoutWins.Calls.Clear();
                group.ForEach(call => call.Done.SetException(failure));
            }

            foreach (var call in group)
            {
                call.Lane.Records -= call.Records.Count;
                call.Lane.Bytes -= call.Bytes;
            }
        }
    }

    private List<Call> NextGroup()
    {
        var group = new List<Call>();
        var bytes = 0;
        bool Fits(Call call) =>
            group.Count == 0
            || (
                group.Count < settings.MaxCallsPerCommit
                && call.Incarnation == group[0].Incarnation
                && bytes + call.Bytes < MaxGroupBytes
            );
        foreach (var lane in (ReadOnlySpan<Lane>)[withWins, withoutWins])
        {
            while (lane.Calls.TryPeek(out var next) && Fits(next))
            {
                group.Add(lane.Calls.Dequeue());
                bytes += next.Bytes;
            }
        }

        // The learner takes outcomes in order, and must not find all the wins first.
        group.Sort((a, b) => a.Arrival.CompareTo(b.Arrival));
        return group;
    }

    private async Task CommitAsync(List<Call> group)
    {
        var records = new List<LogRecord>(group.Sum(call => call.Records.Count));
        group.ForEach(call => records.AddRange(call.Records));
        var dispositions = await writer.CommitAsync(
            group[0].Incarnation,
            records,
            [.. group.SelectMany(call => call.Counts)]
        );
        var taken = 0;
        foreach (var call in group)
        {
            call.Done.SetResult(new(dispositions[taken..(taken + call.Records.Count)]));
            taken += call.Records.Count;
        }
    }

    /// <summary>Its counts include the calls that are being written.</summary>
    private sealed class Lane
    {
        public Queue<Call> Calls { get; } = new();

        public int Records { get; set; }

        public long Bytes { get; set; }
    }

    private sealed record Call(Lane Lane, long Incarnation, List<LogRecord> Records, BidCount[] Counts, int Bytes)
    {
        public long Arrival { get; init; }

        public TaskCompletionSource<Immutable<Disposition[]>> Done { get; } =
            new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}

using System.Runtime.InteropServices;
using ProtoBuf;

namespace BidOrleans.Engine.Ledgers;

/// <summary>
/// Finds outcomes in a log by their order or their deadlines. It keeps one mark for each stretch of batches.
/// </summary>
[ProtoContract]
internal sealed class LogIndex
{
    private const int StretchRecords = 512;

    // A stretch holds bids of about one time: to within this, or a small share of the time to their next deadline.
    private const int StretchMilliseconds = 250;
    private const int StretchesPerDeadline = 128;

    [ProtoMember(1)]
    private readonly List<Segment> marks = [];

    [ProtoMember(2)]
    private long end;

    /// <summary>The first outcome that the log still holds.</summary>
    public LogPlace Start => marks.Count > 0 ? new(marks[0].FirstOrdinal, marks[0].Position) : default;

    public void Add(long position, LogBatch batch)
    {
        var sampleWait = batch.Waiting.Until - batch.WrittenAt;
        var mark = new Segment
        {
            Position = position,
            FirstOrdinal = batch.FirstOrdinal(),
            FirstLateWin = batch.FirstLateWin(),
        };
        foreach (ref readonly var record in CollectionsMarshal.AsSpan(batch.Records))
            mark.Include(record);
        if (marks.Count > 0 && marks[^1].CanTake(mark, sampleWait))
            CollectionsMarshal.AsSpan(marks)[^1].Take(mark);
        else
            marks.Add(mark);
        end = batch.Counters.Outcomes;
    }

    public LogPlace PlaceOf(long ordinal) => new(ordinal, PositionOf(StretchOf(ordinal)));

    public LogPlace PlaceOfLateWin(long number) =>
        new(number, PositionOf(Math.Max(0, First(mark => mark.FirstLateWin > number) - 1)));

    /// <summary>
    /// How many of the first outcomes a fit may read now, given that it may read those before
    /// <paramref name="fitted"/>.
    /// </summary>
    public long Settled(long fitted, NoticeReading notices)
    {
        var waits = notices.Unreadable();
        var waiting =
            waits.Count == 0
                ? -1
                : marks.FindIndex(StretchOf(fitted), mark => mark.ReadableAt(waits, notices.Now) > notices.Now);
        return waiting < 0 ? end : Math.Max(fitted, marks[waiting].FirstOrdinal);
    }

    /// <summary>
    /// When a fit may read the outcomes from <paramref name="fitted"/> up to <paramref name="needed"/>.
    /// </summary>
    public long SettledAt(long fitted, long needed, NoticeReading notices)
    {
        var newest = marks[StretchOf(fitted)..(StretchOf(needed - 1) + 1)]
            .MaxBy(mark => mark.IsDatedBy(notices.Now) ? mark.NewestSample : 0);
        return newest.ReadableAt(notices.Unreadable(), notices.Now);
    }

    public long NewestBidBefore(long ordinal)
    {
        var newest = 0L;
        foreach (
            ref readonly var mark in CollectionsMarshal.AsSpan(marks)[..First(mark => mark.FirstOrdinal >= ordinal)]
        )
        {
            newest = Math.Max(newest, mark.NewestBid);
        }

        return newest;
    }

    /// <summary>
    /// The earliest expiry among the bids from an outcome on, whose notices a fit may still ask about.
    /// </summary>
    public long FirstExpiry(long ordinal)
    {
        var first = long.MaxValue;
        foreach (ref readonly var mark in CollectionsMarshal.AsSpan(marks)[StretchOf(ordinal)..])
            first = mark.FirstExpiry > 0 ? Math.Min(first, mark.FirstExpiry) : first;
        return first;
    }

    /// <summary>
    /// Whether a new checkpoint would free a stretch before an outcome whose first ticket has expired.
    /// </summary>
    public bool HasExpiredSince(long checkpointAt, long ordinal, long horizon)
    {
        var oldest = First(mark => mark.Position >= checkpointAt);
        return oldest < StretchOf(ordinal) && marks[oldest].FirstExpiry < horizon;
    }

    /// <summary>
    /// Forgets the stretches before an outcome that a checkpoint covers. Any later batch is needed to rebuild the
    /// books. Returns where the log may now start, or null if there is nothing to free.
    /// </summary>
    public long? Release(long ordinal, long checkpointAt)
    {
        var needed = StretchOf(ordinal);
        var freed = 0;
        while (freed < needed && marks[freed + 1].Position <= checkpointAt)
            freed++;

        marks.RemoveRange(0, freed);
        return freed > 0 ? marks[0].Position : null;
    }

    private long PositionOf(int stretch) => marks.Count > 0 ? marks[stretch].Position : 0;

    private int StretchOf(long ordinal) => Math.Max(0, First(mark => mark.FirstOrdinal > ordinal) - 1);

    private int First(Func<Segment, bool> holdsFromHereOn)
    {
        var low = 0;
        var high = marks.Count;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (holdsFromHereOn(marks[middle]))
                high = middle;
            else
                low = middle + 1;
        }

        return low;
    }

    /// <summary>
    /// A stretch of batches. Its times are 0 where it has no bid of that kind.
    /// </summary>
    [ProtoContract]
    private struct Segment
    {
        [ProtoMember(1)]
        public long Position;

        [ProtoMember(2)]
        public long FirstOrdinal;

        [ProtoMember(3)]
        public long FirstLateWin;

        [ProtoMember(4)]
        public long Records;

        // These are of the records that fits read.
        [ProtoMember(5)]
        public long FirstBid;

        [ProtoMember(6)]
        public long NewestBid;

        [ProtoMember(7)]
        public long NewestSample;

        [ProtoMember(8)]
        public long FirstExpiry;

        /// <summary>A bid that is dated this far ahead came from a clock that was wrong, and holds up no fit.</summary>
        public readonly bool IsDatedBy(long now) => NewestSample <= now + 10_000;

        public readonly long ReadableAt(List<(long First, long ReadableAt)> waits, long now)
        {
            var at = now;
            foreach (var wait in waits)
                at = wait.First <= NewestSample && IsDatedBy(now) ? Math.Max(at, wait.ReadableAt) : at;
            return at;
        }

        public readonly bool CanTake(in Segment next, long sampleWait)
        {
            var wait = next.NewestSample > 0 ? sampleWait : next.FirstExpiry - next.NewestBid;
            var length = Math.Max(StretchMilliseconds, wait / StretchesPerDeadline);
            var isSameMoment = FirstBid == 0 || next.NewestBid == 0 || Math.Abs(next.NewestBid - FirstBid) < length;
            return Records < StretchRecords && isSameMoment;
        }

        public void Include(in LogRecord record)
        {
            Records++;

            if (record.Revision.Overrides)
                return;
            FirstBid = NewestBid = Math.Max(NewestBid, record.Issued.Time);
            NewestSample = Math.Max(NewestSample, record.Kind == OutcomeKind.Silence ? record.Issued.Time : 0);
            FirstExpiry = Earliest(FirstExpiry, record.Issued.Deadlines.ExpiresAt);
        }

        public void Take(in Segment next)
        {
            Records += next.Records;

            FirstBid = FirstBid == 0 ? next.FirstBid : FirstBid;
            NewestBid = Math.Max(NewestBid, next.NewestBid);
            NewestSample = Math.Max(NewestSample, next.NewestSample);
            FirstExpiry = Earliest(FirstExpiry, next.FirstExpiry);
        }

        private static long Earliest(long a, long b) => a == 0 || b == 0 ? a + b : Math.Min(a, b);
    }
}

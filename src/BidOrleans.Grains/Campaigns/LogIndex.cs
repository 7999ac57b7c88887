using System.Runtime.InteropServices;

namespace BidOrleans.Grains.Campaigns;

/// <summary>Finds outcomes in a log by their order or their age. It keeps one mark for each stretch of batches.</summary>
internal sealed class LogIndex
{
    private const int StretchOutcomes = 512;
    private const int StretchMilliseconds = 250;

    private readonly List<Mark> marks = [];
    private long stretchStart;
    private long end;

    public void Add(long position, LogBatch batch)
    {
        var (first, newest) = (batch.FirstOrdinal(), marks.Count > 0 ? marks[^1].NewestBid : 0);
        foreach (ref readonly var record in CollectionsMarshal.AsSpan(batch.Records))
            newest = Math.Max(newest, record.Time);
        if (
            marks.Count > 0
            && first - marks[^1].FirstOrdinal < StretchOutcomes
            && newest - stretchStart < StretchMilliseconds
        )
        {
            marks[^1] = marks[^1] with { NewestBid = newest };
        }
        else
        {
            marks.Add(new(position, first, newest));
            stretchStart = newest;
        }

        end = batch.Totals.Outcomes;
    }

    public LogPlace PlaceOf(long ordinal) => new(ordinal, marks[StretchOf(ordinal)].Position);

    /// <summary>How many of the first outcomes are all of bids made by a time.</summary>
    public long OutcomesUpTo(long time) =>
        First(mark => mark.NewestBid > time) is var k && k < marks.Count ? marks[k].FirstOrdinal : end;

    /// <summary>When the newest bid up to an outcome was made.</summary>
    public long NewestBidUpTo(long ordinal) => marks[StretchOf(ordinal)].NewestBid;

    /// <summary>Forgets what is both before an outcome and expired, and returns where the log may now start, or null if there is nothing to free.</summary>
    public long? Release(long ordinal, long expiredBefore)
    {
        var kept = Math.Min(StretchOf(ordinal), First(mark => mark.NewestBid >= expiredBefore));
        marks.RemoveRange(0, kept);
        return kept > 0 ? marks[0].Position : null;
    }

    private int StretchOf(long ordinal) => Math.Max(0, First(mark => mark.FirstOrdinal > ordinal) - 1);

    private int First(Func<Mark, bool> holdsFromHereOn)
    {
        var (low, high) = (0, marks.Count);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = holdsFromHereOn(marks[middle]) ? (low, middle) : (middle + 1, high);
        }

        return low;
    }

    /// <summary><paramref name="NewestBid"/> covers this stretch and all before it, so it only rises.</summary>
    private readonly record struct Mark(long Position, long FirstOrdinal, long NewestBid);
}

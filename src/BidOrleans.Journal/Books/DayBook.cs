using System.Runtime.InteropServices;
using BidOrleans.Learning.Pacing;

namespace BidOrleans.Journal;

/// <summary>A campaign's live bids and their money, summed by the day of the bid and by exchange.</summary>
internal sealed class DayBook
{
    public const int MaxDays = 400;

    private readonly Dictionary<(int Day, int Exchange), DaySum> sums = [];
    private LocalDays? zone;
    private string zoneName = "";

    /// <summary>In order of day and exchange.</summary>
    public IEnumerable<DaySum> Sums => sums.Values.OrderBy(sum => (sum.Day, sum.Exchange));

    public void Read(BinaryReader reader)
    {
        foreach (var sum in reader.ReadArray<DaySum>())
        {
            if (
                sum.Day < 0
                || sum.Day > DateOnly.MaxValue.DayNumber
                || !double.IsFinite(sum.Value + sum.Cost + sum.Adjustments)
            )
            {
                throw new InvalidDataException("The sums of a day are damaged.");
            }

            sums[(sum.Day, sum.Exchange)] = sum;
        }
    }

    public void Write(BinaryWriter writer) => writer.WriteArray<DaySum>([.. Sums]);

    /// <summary>Takes the batch's zone, and the bids that it counts and does not log.</summary>
    public void Open(LogBatch batch)
    {
        if (batch.TimeZone != zoneName)
        {
            zoneName = batch.TimeZone;
            zone = LocalDays.FindZone(zoneName) is null ? null : new(zoneName);
        }

        foreach (var count in batch.Counts.Where(count => count.Forecast.Time > 0))
            SumAt(count.Forecast.Time, count.Forecast.Exchange).Bids += count.Bids;
    }

    public void Add(in LogRecord record)
    {
        var bid = record.Issued;
        var isNewBid = bid.IsSilenceTracked ? record.Kind == OutcomeKind.Silence : record.Revision.Before is null;
        ref var sum = ref SumAt(bid.Time, bid.Exchange);
        sum.Bids += isNewBid ? 1 : 0;
        sum.Wins += record.NewCharges;
        sum.Cost += record.CostChange;
        sum.Value += record.NewCharges * bid.Auction.Value * bid.SpendPerPrice;
    }

    /// <summary>Takes out wins that were never billed.</summary>
    public void Release(long bidTime, int exchange, Returns wins)
    {
        ref var sum = ref SumAt(bidTime, exchange);
        sum.Wins -= (long)wins.Wins;
        sum.Cost -= wins.Spend;
        sum.Value -= wins.Value;
    }

    public void Adjust(long time, double amount) => SumAt(time, exchange: 0).Adjustments += amount;

    private ref DaySum SumAt(long time, int exchange)
    {
        var local = DateTimeOffset.FromUnixTimeMilliseconds(time + (zone?.OffsetAt(time) ?? 0));
        var key = (DateOnly.FromDateTime(local.UtcDateTime).DayNumber, exchange);
        if (!sums.ContainsKey(key))
        {
            foreach (var old in sums.Keys.Where(other => other.Day <= key.DayNumber - MaxDays).ToList())
                sums.Remove(old);
            sums[key] = new() { Day = key.DayNumber, Exchange = exchange };
        }

        return ref CollectionsMarshal.GetValueRefOrNullRef(sums, key);
    }
}

/// <summary>The day is a <see cref="DateOnly.DayNumber"/>. Stored as it lies in memory.</summary>
internal record struct DaySum(
    int Day,
    int Exchange,
    long Bids,
    long Wins,
    double Cost,
    double Value,
    double Adjustments
);

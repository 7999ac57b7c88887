namespace BidOrleans.Engine.Training;

/// <summary>Says what bids teach, by what has been learned of their channels' notices.</summary>
internal static class Lessons
{
    /// <summary>So that the lot has nothing to do with the bid's other random choices.</summary>
    private const long Salt = 0x53696C656E6365;

    public static ChannelLessons[] Of(NoticeReading notices) =>
        [.. notices.Channels.Where(reading => !reading.Channel.IsOfBills).Select(Of)];

    /// <summary>Whether a bid's outcome would mislead, since so many of those around it are not known.</summary>
    public static bool LeavesOut(this FitOrder order, in IssuedBid bid) =>
        Find(order, bid) is { } lessons
        && (Includes(lessons.Unheard, bid.Time) || (!bid.IsSilenceTracked && Includes(lessons.Unsampled, bid.Time)));

    /// <summary>Whether a silent bid is learned as a win. That goes by lot, with the chance that it has won.</summary>
    public static bool TakesForWin(this FitOrder order, in IssuedBid bid)
    {
        if (Find(order, bid) is not { LostWins: > 0 } lessons)
            return false;

        var chance = bid.WinProbability >= 0 ? bid.WinProbability : bid.Price / bid.Auction.Value;
        return SeededRandom.For(Salt, bid.BidId).Next()
            < new Reach(lessons.LostWins, lessons.LostLosses).WonIfSilent(chance);
    }

    private static ChannelLessons Of(ChannelReading reading)
    {
        List<BidSpan> unsampled = [];
        foreach (var cohort in reading.Cohorts[..(reading.IsOftenSilent ? reading.Cohorts.Length : reading.Matured)])
        {
            var (bids, start) = (cohort.Sum, cohort.First / Cohort.Slot * Cohort.Slot);
            if (bids.Silent <= Math.Max(bids.Losses, 0.1 * bids.Wins))
                continue;

            var end = ((cohort.Last / Cohort.Slot) + 1) * Cohort.Slot;
            unsampled.Add(new(start, end));
        }

        BidSpan[] unheard = reading is { IsProven: false, IsOftenSilent: true }
            ? [new(0, long.MaxValue)]
            : [.. reading.Gaps.Select(gap => new BidSpan(gap.Start, gap.End))];
        return new(reading.Channel.Packed, unheard, [.. unsampled], reading.Reach.LostWins, reading.Reach.LostLosses);
    }

    private static ChannelLessons? Find(FitOrder order, in IssuedBid bid)
    {
        foreach (var lessons in order.Channels)
        {
            if (lessons.Channel == bid.Channel.Packed && bid.Time > 0)
                return lessons;
        }

        return null;
    }

    private static bool Includes(BidSpan[] spans, long time)
    {
        foreach (var span in spans)
        {
            if (time >= span.From && time < span.Until)
                return true;
        }

        return false;
    }
}

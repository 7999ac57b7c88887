namespace BidOrleans.Journal.Migrations;

/// <summary>
/// Reads format 5's watch for missing wins. Its gaps keep what they had unconfirmed, and the rest is learned again.
/// </summary>
internal static class OldWatch
{
    private const byte BillsBit = 0x40;

    public static void Read(OldBytes old, NoticeBook notices)
    {
        for (var gaps = old.Read<byte>(); gaps > 0; gaps--)
        {
            var (watched, _, count) = (old.Read<byte>(), old.Read<OldPeriod>(), old.Read<OldWinCount>());
            var (firstBid, _, missing) = (old.Read<long>(), old.Read<long>(), OldBooks.ReadHistory(old));
            var channel =
                watched < BillsBit
                    ? new Channel(watched, NoticeRoute.Auction)
                    : new((byte)(watched - BillsBit), NoticeRoute.Bills);
            AddGap(notices[channel], new(firstBid, count.Time + 1), count, missing);
        }

        for (var exchanges = old.Read<byte>(); exchanges > 0; exchanges--)
            _ = (old.Read<byte>(), old.Read<OldTallies>(), old.ReadArray<long>(), old.ReadArray<OldWinCount>());
    }

    private static void AddGap(ChannelBook book, Period bids, in OldWinCount count, SpendHistory missing)
    {
        var last = book.CohortOf(bids.End - 1, statedEnd: 0);
        var first = book.CohortOf(bids.Start, statedEnd: 0);
        Cohort[] cohorts =
        [
            .. book.Cohorts.ToArray().Where(cohort => cohort.First >= first.First && cohort.First <= last.First),
        ];

        foreach (var earlier in book.Cohorts)
        {
            earlier.Standing =
                earlier.First < first.First && earlier.Standing == Standing.Unjudged
                    ? Standing.Sound
                    : earlier.Standing;
        }

        // The log may no longer hold all of the gap's bids.
        var known = cohorts.Aggregate(default(BidTally), (sum, cohort) => sum + cohort.Sum);
        last.Add(
            band: 0,
            new()
            {
                ExpectedWins = count.Expected - known.ExpectedWins,
                ExpectedCost = Math.Max(0, count.ExpectedCost - known.ExpectedCost),
            }
        );

        var amount = Math.Max(0, (double)missing.In(Period.Always));
        var forecast = cohorts.Sum(cohort => cohort.Sum.ExpectedCost);
        foreach (var cohort in cohorts)
        {
            (cohort.Standing, cohort.UsualShare) = (Standing.Gap, 1);
            cohort.Unconfirmed = forecast > 0 ? amount * cohort.Sum.ExpectedCost / forecast : 0;
        }
    }

    private readonly record struct OldWinCount(
        long Time,
        double Silent,
        double Expected,
        double ExpectedCost,
        double ExpectedOfProbes,
        double Wins,
        double Cost,
        double WinsOfProbes
    );

    /// <summary>None of it is needed, so only its size matters.</summary>
    [System.Runtime.InteropServices.StructLayout(System.Runtime.InteropServices.LayoutKind.Sequential, Size = 288)]
    private readonly struct OldTallies;
}

using System.Runtime.InteropServices;
using BidOrleans.Learning.Watching;

namespace BidOrleans.Journal;

/// <summary>Tells a <see cref="WinWatch"/> what a batch of the log says of expected wins and real ones.</summary>
internal static class WatchFeed
{
    /// <summary>A loss at a surer bid than this stands for no more wins.</summary>
    private const double GreatestChance = 0.9;

    public static void Tell(WinWatch watch, LogBatch batch, UnbilledBook unbilled)
    {
        var now = batch.Moment.Now;
        watch.JudgeUntil(now);
        foreach (var count in batch.Counts)
            watch[(byte)count.Forecast.Exchange].Add(count.Forecast.DueAt, CountOf(count.Forecast), now);
        Dictionary<byte, (long FirstBid, WinCount Count)> untimed = [];
        foreach (ref readonly var record in CollectionsMarshal.AsSpan(batch.Records))
        {
            var bid = record.Issued;
            if (bid.Time == 0 || record.Kind == OutcomeKind.Silence)
                continue;
            if (bid.Deadlines.BillWait > 0 && unbilled.HasBilled(bid.Exchange) && BillOf(record) is { } bill)
                watch[WinWatch.OfBills(bid.Exchange)].Add(bid.BillDue, bill, now);
            if (bid.Deadlines.LossAt > 0 || watch.IsInClosedGap(bid.Exchange, bid.DueAt))
            {
                watch[bid.Exchange].Add(bid.DueAt, NoticeOf(record) + WithdrawnForecastOf(record), now);
            }
            else if (bid is { WinProbability: >= 0, TeachesNothing: false })
            {
                var (firstBid, count) = untimed.GetValueOrDefault(bid.Exchange, (bid.Time, default));
                untimed[bid.Exchange] = (Math.Min(firstBid, bid.Time), count + OutcomeOf(record));
            }
        }

        foreach (var (exchange, (firstBid, count)) in untimed)
            watch[exchange].AddUntimed(firstBid, count, batch.Moment.Unheard, now);
    }

    private static WinCount CountOf(in Forecast forecast) =>
        new()
        {
            Time = forecast.Time,
            Silent = forecast.Bids,
            Expected = forecast.Wins,
            ExpectedCost = forecast.Cost,
            ExpectedOfProbes = forecast.WinsOfProbes,
        };

    /// <summary>A win that comes too late to be charged is still missing.</summary>
    private static WinCount NoticeOf(in LogRecord record)
    {
        var notice = new WinCount { Time = record.Issued.Time, Silent = record.Revision.Before is null ? -1 : 0 };
        return record.Kind == OutcomeKind.Win && record.ToOutcome() is { IsNewCharge: true } win
            ? notice with
            {
                Wins = 1,
                Cost = (double)win.After.Amount,
                WinsOfProbes = record.Issued.IsProbe ? 1 : 0,
            }
            : notice;
    }

    /// <summary>
    /// A bid that was never placed, or was filtered out, could not have won, so its forecast is taken back. A later
    /// outcome that overrides this restores it.
    /// </summary>
    private static WinCount WithdrawnForecastOf(in LogRecord record)
    {
        var bid = record.Issued;
        var withdrawn =
            (record.Kind == OutcomeKind.OtherLoss ? 1 : 0) - (record.Revision.Before == OutcomeKind.OtherLoss ? 1 : 0);
        var chance = bid is { IsSilenceTracked: true, TeachesNothing: false, WinProbability: >= 0 }
            ? -withdrawn * (double)bid.WinProbability
            : 0;
        return new()
        {
            Expected = chance,
            ExpectedCost = chance * bid.FullPrice,
            ExpectedOfProbes = bid.IsProbe ? chance : 0,
        };
    }

    /// <summary>
    /// An exchange's bills are watched as its wins are. Each win that awaits one is a forecast of it.
    /// </summary>
    private static WinCount? BillOf(in LogRecord record)
    {
        // A win that comes too late to be charged is expected to be billed all the same.
        var cost = record.Cost * record.Issued.SpendPerPrice;
        return record switch
        {
            { IsNewWin: true, Heard.AwaitsBill: true } => new()
            {
                Time = record.Issued.Time,
                Silent = 1,
                Expected = 1,
                ExpectedCost = cost,
            },
            { Heard.AwaitsBill: false, Revision: { Before: OutcomeKind.Win, AwaitedBill: true } } => new()
            {
                Time = record.Issued.Time,
                Silent = -1,
                Wins = 1,
                Cost = cost,
            },
            _ => null,
        };
    }

    /// <summary>
    /// With no deadline there is no forecast but the outcome's own. Each loss stands for its odds in wins.
    /// </summary>
    private static WinCount OutcomeOf(in LogRecord record)
    {
        var bid = record.Issued;
        var isFirstOnPrice = record.Kind >= OutcomeKind.Loss && record.Revision.Before is null or OutcomeKind.OtherLoss;
        var chance = isFirstOnPrice ? Math.Min(bid.WinProbability, GreatestChance) : 0;
        return NoticeOf(record) with
        {
            Silent = 0,
            Expected = chance,
            ExpectedOfProbes = bid.IsProbe ? chance : 0,
            ExpectedCost = record.Kind == OutcomeKind.Win ? 0 : bid.FullPrice * chance / (1 - chance),
        };
    }
}

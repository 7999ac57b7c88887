namespace BidOrleans.Journal;

/// <summary>Tells a <see cref="NoticeBook"/> of the bids and the notices in a log.</summary>
internal static class NoticeFeed
{
    public static void Tell(this NoticeBook book, in BidCount count)
    {
        var forecast = count.Forecast;
        var bids = new BidTally
        {
            Bids = count.Bids,
            Price = forecast.Price,
            ExpectedWins = forecast.Wins,
            ExpectedCost = forecast.Cost,
            ExpectedOfProbes = forecast.WinsOfProbes,
            Guesses = forecast.Guesses,
        };
        book.Count(Channel.Unpack(forecast.Channel), forecast.Time, count.LossAt, forecast.Band, bids);
    }

    /// <summary>For a live bid. A sample's price and forecast come with its silo's count.</summary>
    public static void Tell(this NoticeBook book, in LogRecord record, long now)
    {
        var bid = record.Issued;
        var statedEnd = bid.Deadlines.LossAt;
        if (record.Kind == OutcomeKind.Silence)
        {
            book.Count(bid.Channel, bid.Time, statedEnd, bid.Band, new() { Bids = 1, Tracked = 1 });
            return;
        }

        var cost = record.Cost * bid.SpendPerPrice;
        var before = record.Revision.Before;
        if (before != record.Kind)
        {
            var isTimed = before is null && record.Kind == OutcomeKind.Win;
            book.Hear(
                bid.Channel,
                bid.Time,
                statedEnd,
                bid.Band,
                ChangeOf(record, cost),
                isTimed ? now - bid.Time : null
            );
        }

        if (bid.Deadlines.BillWait > 0 && record.Kind == OutcomeKind.Win)
            TellOfBill(book, record, cost, now);
    }

    private static BidTally ChangeOf(in LogRecord record, double cost)
    {
        var (bid, kind, before) = (record.Issued, record.Kind, record.Revision.Before);
        long Change(OutcomeKind of) => (kind == of ? 1 : 0) - (before == of ? 1 : 0);

        var isUntold = before is null && !bid.IsCounted;
        return new()
        {
            Bids = isUntold ? 1 : 0,
            Price = isUntold ? bid.FullPrice : 0,
            HeardPrice = before is null ? bid.FullPrice : 0,
            Wins = Change(OutcomeKind.Win),
            Losses = Change(OutcomeKind.Loss),
            Withdrawn = Change(OutcomeKind.OtherLoss),
            Cost = kind == OutcomeKind.Win ? cost : 0,
            WinsOfProbes = kind == OutcomeKind.Win && bid.IsProbe ? 1 : 0,
            Overturned = kind == OutcomeKind.Win && before is not null && !record.Revision.AwaitedBill ? cost : 0,
        };
    }

    /// <summary>Each win is a forecast of its bill. A bill that comes first brings both.</summary>
    private static void TellOfBill(NoticeBook book, in LogRecord win, double cost, long now)
    {
        var bid = win.Issued;
        var channel = new Channel(bid.Exchange, NoticeRoute.Bills);
        if (win.IsNewWin)
        {
            book.Count(
                channel,
                bid.Time,
                bid.BillDue,
                band: 0,
                new()
                {
                    Bids = 1,
                    Price = cost,
                    ExpectedWins = 1,
                    ExpectedCost = cost,
                }
            );
        }

        if (!win.Heard.AwaitsBill && (win.IsNewWin || win.Revision.AwaitedBill))
        {
            book.Hear(
                channel,
                bid.Time,
                bid.BillDue,
                band: 0,
                new()
                {
                    Wins = 1,
                    Cost = cost,
                    HeardPrice = cost,
                },
                now - bid.Time
            );
        }
    }
}

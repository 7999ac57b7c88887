namespace BidOrleans.Accounting;

/// <summary>
/// A campaign's evidence of how its exchanges' notices come. One model rests on it, which says what a silent bid
/// teaches, what it reserves, and what is charged for it as unconfirmed.
/// </summary>
[ProtoContract]
internal sealed class NoticeBook
{
    private const long TidyEvery = 1000;

    [ProtoMember(1)]
    private readonly List<ChannelBook> channels = [];

    [ProtoMember(2)]
    private long tidiedAt;

    private NoticeReading? latest;
    private bool hasChanged;
    private LocalDays? days;

    /// <summary>For a change to the book.</summary>
    public ChannelBook this[Channel channel]
    {
        get
        {
            hasChanged = true;
            foreach (var book in channels)
            {
                if (book.Channel == channel)
                    return book;
            }

            channels.Add(ChannelBook.Open(channel));
            return channels[^1];
        }
    }

    /// <summary>What the evidence shows now. It must not be kept while the book changes.</summary>
    public NoticeReading At(long now)
    {
        if (hasChanged || latest?.Now != now)
            (latest, hasChanged) = (new(ChannelReading.Of(channels, now), now), false);
        return latest;
    }

    /// <summary>Takes bids that a silo has counted, or one that it has logged.</summary>
    public void Count(Channel channel, long bidTime, long statedEnd, int band, in BidTally bids) =>
        this[channel].CohortOf(bidTime, statedEnd).Add(band, bids);

    /// <summary>
    /// Takes a notice. Its <paramref name="delay"/> is given if it is of a win, and the first of its bid.
    /// </summary>
    public void Hear(Channel channel, long bidTime, long statedEnd, int band, in BidTally change, long? delay)
    {
        var cohort = this[channel].CohortOf(bidTime, statedEnd);
        cohort.Add(band, change);

        // Notices that are sent again after an outage has ended say nothing of the usual delay.
        if (delay is { } late && cohort.Standing != Standing.Gap)
            cohort.AddDelay(Math.Max(0, late));
    }

    /// <summary>
    /// Keeps the verdicts so far and merges old cohorts, at most once a second. If it does, it returns what is
    /// unconfirmed.
    /// </summary>
    public Money? Tidy(BookTerms terms, long now)
    {
        if (Math.Abs(now - tidiedAt) < TidyEvery || channels.Count == 0)
            return null;

        var zone = LocalDays.FindZone(terms.TimeZone) is null ? "UTC" : terms.TimeZone;
        days = days?.TimeZone == zone ? days : new(zone);
        ReadOnlySpan<long> boundaries = [terms.FlightStart, days.DayOf(now).Start, days.DayBefore(now).Start];
        var readings = At(now);
        var unconfirmed = readings.UnconfirmedIn(Period.Always);
        foreach (var (book, reading) in channels.Zip(readings.Channels))
            book.Tidy(reading, boundaries);
        (tidiedAt, hasChanged) = (now, true);
        return unconfirmed;
    }

    /// <summary>Books an invoice, and learns from it how far the bill runs over the ledger.</summary>
    /// <param name="exchange">Whose it is, or null if it is for all of them.</param>
    /// <param name="time">It is for the bids up to this.</param>
    /// <param name="bookedIn">Gives the sum of the adjustments that are dated in a period.</param>
    /// <param name="now">The time.</param>
    public void Settle(byte? exchange, long time, Func<Period, double> bookedIn, long now)
    {
        var books = channels.FindAll(book =>
            (exchange ?? book.Channel.Exchange) == book.Channel.Exchange && book.Invoices.To < time
        );
        if (books.Count == 0)
            return;

        var whole = new NoticeReading(
            Array.FindAll(ChannelReading.Of(channels, now), reading =>
                books.Exists(book => book.Channel == reading.Channel)
            ),
            now
        );
        var bids = new Period(books.Max(book => book.Invoices.To) + 1, time + 1);
        var (booked, estimated) = (bookedIn(bids), whole.Channels.Sum(reading => reading.MissingIn(bids)));
        var costs = whole
            .Channels.Where(reading => !reading.Channel.IsOfBills)
            .Select(reading => reading.CostIn(bids))
            .ToList();
        var (cost, squares) = (costs.Sum(each => each.Cost), costs.Sum(each => each.Squares));
        foreach (var (book, reading) in books.Zip(whole.Channels))
        {
            var isFallInvoiced = reading.MissingIn(bids) > reading.MissingIn(new(bids.End, long.MaxValue));
            book.Settle(reading, time, isFallRefuted: isFallInvoiced && booked < estimated / 2);
            book.Invoices = book.Invoices.After(
                time,
                booked,
                estimated,
                cost,
                wins: squares > 0 ? cost * cost / squares : 0,
                whole.Channels.Sum(each => each.SilentIn(bids))
            );
        }

        hasChanged = true;
    }
}

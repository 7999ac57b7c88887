using System.Runtime.InteropServices;

namespace BidOrleans.Accounting;

/// <summary>The view that finance reads: live bids and their money, by the day of the bid and by exchange.</summary>
[ProtoContract]
internal sealed class DayBook : IView
{
    public const int MaxDays = 400;

    private static readonly int FirstUnixDay = DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;

    private LocalDays? zone;

    /// <summary>A day is a <see cref="DateOnly.DayNumber"/>.</summary>
    [ProtoMember(1)]
    public Dictionary<(int Day, byte Exchange), DaySum> Sums { get; init; } = [];

    public void Follow(BookTerms terms)
    {
        if (terms.TimeZone != (zone?.TimeZone ?? ""))
            zone = LocalDays.FindZone(terms.TimeZone) is null ? null : new(terms.TimeZone);
    }

    public void CountBids(long time, byte exchange, long bids) => SumAt(time, exchange).Bids += bids;

    public void CountAnswer(long time, byte exchange) => SumAt(time, exchange).Answered++;

    public void Add(in Posting posting)
    {
        if (posting.Kind == PostingKind.Charge)
            SumAt(posting.Bid.Time, posting.Bid.Exchange).Purchases += posting.Purchases;
        else if (posting.Kind == PostingKind.Adjust)
            SumAt(posting.Bid.Time, posting.Bid.Exchange).Adjustments += posting.Amount;
    }

    private ref DaySum SumAt(long time, byte exchange)
    {
        var day = FirstUnixDay + (int)((time + (zone?.OffsetAt(time) ?? 0)) / LocalDays.Day);
        if (!Sums.ContainsKey((day, exchange)))
            ForgetBefore(day - MaxDays + 1);

        return ref CollectionsMarshal.GetValueRefOrAddDefault(Sums, (day, exchange), out _);
    }

    private void ForgetBefore(int day)
    {
        foreach (var old in Sums.Keys.Where(key => key.Day < day).ToList())
            Sums.Remove(old);
    }
}

[ProtoContract]
internal record struct DaySum(
    [property: ProtoMember(1)] long Bids,
    [property: ProtoMember(2)] Purchases Purchases,
    [property: ProtoMember(3)] Money Adjustments
)
{
    /// <summary>
    /// The bids that have had a notice. It can be ahead of the silos' count, which a crash may cut short.
    /// </summary>
    [ProtoMember(4)]
    public long Answered { get; set; }
}

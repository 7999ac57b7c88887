using System.Runtime.InteropServices;

namespace BidOrleans.Accounting;

/// <summary>
/// The evidence about one channel: its bids in cohorts, which are merged as they age. A <see cref="ChannelReading"/>
/// says what it shows.
/// </summary>
[ProtoContract]
internal sealed class ChannelBook
{
    private const int MaxCohorts = 256;

    // A cohort spans at most this share of its age: while its bids are waited for, and afterwards.
    private const double YoungSpan = 1.0 / 8;
    private const double OldSpan = 1.0 / 2;

    [ProtoMember(2)]
    private readonly List<Cohort> cohorts = [];

    [ProtoMember(1)]
    public Channel Channel { get; init; }

    [ProtoMember(3)]
    public UsualShare Usual { get; set; }

    [ProtoMember(4)]
    public Invoices Invoices { get; set; }

    /// <summary>How many times the warm-up's bids have been raised for want of a win.</summary>
    [ProtoMember(5)]
    public int Rung { get; private set; }

    /// <summary>
    /// The silent bids up to this time have been shown as lost. A longer wait does not make them pending again.
    /// </summary>
    [ProtoMember(6)]
    public long LostTo { get; private set; }

    /// <summary>Oldest first.</summary>
    public ReadOnlySpan<Cohort> Cohorts => CollectionsMarshal.AsSpan(cohorts);

    /// <summary>A model is believed from the start. What share of wins are billed must first be seen.</summary>
    public static ChannelBook Open(Channel channel) =>
        new() { Channel = channel, Usual = channel.IsOfBills ? default : UsualShare.Of(1) };

    /// <summary>The cohort of a bid, which is opened if there is none.</summary>
    public Cohort CohortOf(long bidTime, long statedEnd)
    {
        var slot = bidTime / Cohort.Slot;
        var at = cohorts.Count - 1;
        while (at >= 0 && cohorts[at].First / Cohort.Slot > slot)
            at--;
        if (at < 0 || cohorts[at].Last / Cohort.Slot < slot)
            cohorts.Insert(++at, Open(bidTime, next: cohorts.ElementAtOrDefault(at)));

        var cohort = cohorts[at];
        cohort.First = Math.Min(cohort.First, bidTime);
        cohort.Last = Math.Max(cohort.Last, bidTime);
        cohort.StatedEnd = Math.Max(cohort.StatedEnd, statedEnd);
        return cohort;
    }

    /// <summary>Keeps the verdicts that a reading has come to, and merges old cohorts.</summary>
    /// <param name="reading">Of this book, as it now stands.</param>
    /// <param name="boundaries">No cohort is to span these times, at which a budget's periods begin.</param>
    public void Tidy(ChannelReading reading, ReadOnlySpan<long> boundaries)
    {
        Keep(reading);
        for (var i = 0; i < reading.FirstOfReach; i++)
        {
            if (cohorts[i].Standing != Standing.Unjudged)
                cohorts[i].Unconfirmed ??= reading.UnconfirmedOf(i);
        }

        Rung = reading.Rung;
        LostTo = cohorts.TakeWhile(cohort => reading.PendingUntil(cohort) <= reading.Now).LastOrDefault()?.Last
            ?? LostTo;

        // Only a channel that has fallen and recovered over a hundred times comes to this.
        if (cohorts.Count > MaxCohorts)
        {
            (cohorts[0].Unconfirmed, cohorts[1].Unconfirmed) = (reading.UnconfirmedOf(0), reading.UnconfirmedOf(1));
            cohorts[0].Standing = Standing.Sound;
            Merge(0);
        }

        var firstWin = cohorts.Find(cohort => cohort.Sum.Wins > 0);
        for (var i = cohorts.Count - 2; i >= 0; i--)
        {
            var (older, newer) = (cohorts[i], cohorts[i + 1]);
            var share = reading.IsDue(newer) && newer.Standing != Standing.Unjudged ? OldSpan : YoungSpan;
            var isShort = newer.Last - older.First <= share * (reading.Now - newer.Last);
            if (isShort && newer != firstWin && AreAlike(older, newer) && !Spans(older, newer, boundaries))
                Merge(i);
        }
    }

    /// <summary>Books an invoice for the bids up to a time. What was unconfirmed of them is cleared.</summary>
    /// <param name="reading">Of this book, as it now stands.</param>
    /// <param name="time">The invoice's.</param>
    /// <param name="isFallRefuted">Whether the invoice shows that the wins of a fall were not missing.</param>
    public void Settle(ChannelReading reading, long time, bool isFallRefuted)
    {
        Keep(reading);
        var invoiced = new Period(0, time + 1);
        foreach (var (i, cohort) in cohorts.Index().Where(each => each.Item.First <= time))
            cohort.Unconfirmed = (1 - cohort.ShareIn(invoiced)) * reading.UnconfirmedOf(i);

        if (!isFallRefuted || !reading.Falls.HasFallen)
            return;

        Usual = reading.Falls.Accepted();
        for (var i = reading.Falls.RunStart; i < reading.Matured; i++)
            cohorts[i].Standing = Standing.Sound;
    }

    private static bool AreAlike(Cohort older, Cohort newer) =>
        older.Standing == newer.Standing
        && older.Unconfirmed.HasValue == newer.Unconfirmed.HasValue
        && older.UsualShare == newer.UsualShare;

    private bool Spans(Cohort older, Cohort newer, ReadOnlySpan<long> boundaries)
    {
        var span = new Period(older.First + 1, newer.Last + 1);
        foreach (var boundary in boundaries)
        {
            if (span.Contains(boundary))
                return true;
        }

        return span.Contains(Invoices.To + 1) || span.Contains(LostTo + 1);
    }

    /// <summary>
    /// A cohort that is opened among judged ones, by a count that was held up, stands as its neighbour does.
    /// </summary>
    private Cohort Open(long bidTime, Cohort? next) =>
        new()
        {
            First = bidTime,
            Last = bidTime,
            Standing = next?.Standing ?? Standing.Unjudged,
            UsualShare = next?.UsualShare ?? 0,
            Unconfirmed = bidTime <= Invoices.To ? 0 : null,
        };

    private void Keep(ChannelReading reading)
    {
        Usual = reading.Falls.Usual;
        foreach (var (start, end, standing, usualShare) in reading.Falls.Verdicts)
        {
            foreach (var cohort in Cohorts[start..end])
                (cohort.Standing, cohort.UsualShare) = (standing, standing == Standing.Gap ? usualShare : 0);
        }
    }

    private void Merge(int older)
    {
        cohorts[older].Absorb(cohorts[older + 1]);
        cohorts.RemoveAt(older + 1);
    }
}

namespace BidOrleans.Accounting;

/// <summary>What a <see cref="NoticeBook"/> shows at one moment, for all of a campaign's channels.</summary>
internal sealed class NoticeReading(ChannelReading[] channels, long now)
{
    /// <summary>Where no channel has ever won, a fit waits no longer than this.</summary>
    private const long LongestWait = LocalDays.Day;

    /// <summary>While wins may be going missing, a fit is put off by this many milliseconds at a time.</summary>
    private const long DoubtPause = 500;

    public long Now => now;

    public ChannelReading[] Channels => channels;

    public ChannelWait[] Waits => field ??= Array.ConvertAll(channels, reading => reading.Wait);

    /// <inheritdoc cref="ChannelReading.Held"/>
    public Money Held => Money.Of(channels.Sum(reading => reading.Held));

    /// <summary>
    /// Bids less notices among the bids that are still waited for, and when the last of them no longer is.
    /// </summary>
    public (long Bids, long Until) Pending
    {
        get
        {
            var (bids, until) = (0L, 0L);
            foreach (var reading in channels.Where(reading => !reading.Channel.IsOfBills))
            {
                foreach (var cohort in reading.Cohorts)
                {
                    if (reading.PendingUntil(cohort) is var end && end > now)
                        (bids, until) = (bids + cohort.Sum.Unanswered, Math.Max(until, end));
                }
            }

            return (bids, until);
        }
    }

    /// <summary>Null if nothing is known of it.</summary>
    public ChannelReading? Find(Channel channel)
    {
        foreach (var reading in channels)
        {
            if (reading.Channel == channel)
                return reading;
        }

        return null;
    }

    /// <summary>How late the wins of a lease's bids are heard, or null if too little is known.</summary>
    public DelayCurve? CurveOf(in Lease lease) =>
        Find(lease.Channel ?? default) is { HasCurve: true } reading ? reading.Delays : null;

    /// <summary>What a period's bids are taken to have cost, beyond what their notices say.</summary>
    public Money UnconfirmedIn(Period bids)
    {
        var sum = 0.0;
        foreach (var reading in channels)
        {
            sum += reading.MissingIn(bids);
            if (!reading.Channel.IsOfBills && reading.Invoices.Surcharge > 0)
                sum += SurchargeOn(reading, bids.Within(new(reading.Invoices.To + 1, long.MaxValue)));
        }

        return Money.Of(Math.Max(0, sum));
    }

    /// <summary>
    /// The cohorts with sampled bids that a fit may not yet read: when the first bid of each was made, and when it may.
    /// A channel that has never won teaches nothing, so it holds up no other that has.
    /// </summary>
    public List<(long First, long ReadableAt)> Unreadable()
    {
        List<(long, long)> waits = [];
        var hasTeacher = Array.Exists(channels, reading => reading.IsProven);
        foreach (var reading in channels.Where(reading => reading.IsProven || reading.HearsAll || !hasTeacher))
        {
            var isInDoubt = reading is { Falls.HoldsUpFits: true, IsMoreToCome: true, HearsAll: false };
            var first = isInDoubt ? reading.Falls.RunStart : reading.Matured;
            foreach (var cohort in reading.Cohorts[first..])
            {
                var at = Math.Min(cohort.Last + LongestWait, reading.MaturesAt(cohort));
                if (cohort.Sum.Tracked > 0 && (at > now || isInDoubt))
                    waits.Add((cohort.First, at > now ? at : now + DoubtPause));
            }
        }

        return waits;
    }

    /// <summary>An invoice that was for lost notices says nothing of later bids that have all had theirs.</summary>
    private double SurchargeOn(ChannelReading wins, Period bids)
    {
        var surcharge = wins.Invoices.Surcharge * wins.CostIn(bids).Cost;
        var bills = Find(wins.Channel with { Route = NoticeRoute.Bills });
        var uncharged = wins.SilentIn(bids) - wins.MissingIn(bids) + (bills?.SilentIn(bids) ?? 0);
        return wins.Invoices.IsOfSilence ? Math.Clamp(uncharged, 0, surcharge) : surcharge;
    }
}

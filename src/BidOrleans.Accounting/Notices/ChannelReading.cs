namespace BidOrleans.Accounting;

/// <summary>
/// What a <see cref="ChannelBook"/> shows at one moment: how late its notices come, and what share of them ever do.
/// From those it says how long a silent bid is waited for. It changes nothing in the book. Times are in milliseconds.
/// </summary>
internal sealed partial class ChannelReading
{
    /// <summary>
    /// A silo's count of its bids is in the book within this time, and so is a notice that has been sent.
    /// </summary>
    public const long Lag = 1000;

    public const int TopRung = 4;

    /// <summary>Until a win has been heard, a bid is shown as pending for this long.</summary>
    private const long FirstPatience = 60_000;

    // How many wins the tail of the delays is measured over, their bulk, and the reach.
    private const int TailMemory = 1000;
    private const int BulkMemory = 40;
    private const int ReachMemory = 3000;

    /// <summary>The curve of delays is relied on once it has seen so many wins whose deadlines have passed.</summary>
    private const int WinsForACurve = 20;

    private readonly ChannelBook book;
    private readonly BidTally[] bands = new BidTally[BidTally.Bands];
    private readonly ChannelWait ofLessons;

    private ChannelReading(ChannelBook book, long now)
    {
        (this.book, Now) = (book, now);
        var cohorts = book.Cohorts;
        Delays = new(cohorts, now, TailMemory);

        // A few stragglers must not hold up every bid, so the waits are bounded by the time in which nine wins in ten
        // come.
        var bulk = new DelayCurve(cohorts, now, BulkMemory).TimeFor(0.9);
        var longest = (Delays.Slowest ?? 0) * (1.1 + (40.0 / Math.Max(1, Delays.Wins)));
        Wait = new(
            Channel,
            AreWinsInDoubt() ? null : Delays.Slowest,
            Lag + (long)Math.Min(longest, 4 * bulk),
            book.Invoices.To
        );
        ofLessons = Wait with { Deadline = Lag + (long)Math.Min(longest, 2 * bulk) };

        var recent = Recent();
        HearsAll = recent.Bids >= 20 && IsNearlyAllHeard(recent);
        IsOftenSilent = recent.Silent >= 8 && !IsNearlyAllHeard(recent);
        while (Matured < cohorts.Length && MaturesAt(cohorts[Matured]) <= now)
            Matured++;
        while (Due < cohorts.Length && IsDue(cohorts[Due]))
            Due++;

        var wins = 0L;
        for (FirstOfReach = Math.Min(Due, Matured); FirstOfReach > 0 && wins < ReachMemory; FirstOfReach--)
        {
            var cohort = cohorts[FirstOfReach - 1];
            wins += cohort.Sum.Wins;
            for (var band = 0; band < cohort.Bands.Length; band++)
                bands[band] += cohort.Bands[band];
        }

        var (cost, squares) = CostIn(
            new(FirstOfReach < cohorts.Length ? cohorts[FirstOfReach].First : 0, long.MaxValue)
        );
        Lump = cost > 0 ? squares / cost : 0;
        HasCurve = wins >= WinsForACurve && Lump > 0;
        // Where a win is heard only when its ad is shown, one that is silent may never have been, and costs nothing.
        Reach = Reach.Of(bands, mayLoseWins: Channel.Route != NoticeRoute.Render);
    }

    public long Now { get; }

    public Channel Channel => book.Channel;

    public ReadOnlySpan<Cohort> Cohorts => book.Cohorts;

    public Invoices Invoices => book.Invoices;

    public DelayCurve Delays { get; }

    /// <summary>Whether its wins are known to be heard, so that silence means something.</summary>
    public bool IsProven => Wait.Slowest is not null;

    /// <summary>Whether <see cref="Delays"/> may be relied on to free money early.</summary>
    public bool HasCurve { get; }

    public ChannelWait Wait { get; }

    /// <summary>Whether so few bids stay silent that outcomes alone are a fair sample.</summary>
    public bool HearsAll { get; }

    /// <summary>Whether so many do that silos must sample their bids, for silence to teach.</summary>
    public bool IsOftenSilent { get; }

    /// <summary>How many of the cohorts have had time for nearly all their notices.</summary>
    public int Matured { get; }

    /// <summary>How many are past their deadline, so that no lease holds their price.</summary>
    public int Due { get; }

    /// <summary>The first cohort that <see cref="Reach"/> rests on.</summary>
    public int FirstOfReach { get; }

    public Reach Reach { get; }

    public FallSearch Falls { get; private set; } = null!;

    /// <summary>The warm-up is raised after 2, 6, 14 and 30 seconds of silence, and eight bids each time.</summary>
    public int Rung
    {
        get
        {
            if (IsProven || !IsOftenSilent)
                return book.Rung;

            var byTime = (int)Math.Log2(1 + (Math.Max(0, Now - Cohorts[0].First) / 2000.0));
            return (int)Math.Min(Math.Min(TopRung, byTime), Total.Bids / 8);
        }
    }

    /// <summary>The share of the expected wins that have been heard, among the bids that the reach rests on.</summary>
    public UsualShare ShareHeard =>
        SumOf(FirstOfReach, Matured) is var bids ? new(bids.Wins, bids.ExpectedWins, bids.Wins) : default;

    /// <summary>
    /// What probes may cost, as a share of what the usual bids do. Where the latest bids won far less than was
    /// expected, for whatever reason, they show the model sooner how far prices have risen.
    /// </summary>
    public double ProbeShare
    {
        get
        {
            const double Expected = 8;
            if (Channel.IsOfBills || Falls.HasFallen)
                return Falls.ProbeShare;

            var latest = default(BidTally);
            for (var i = Matured - 1; i >= 0 && latest.ExpectedWins < Expected; i--)
                latest += Cohorts[i].Sum;
            return latest.ExpectedWins >= Expected && latest.Wins <= latest.ExpectedWins / Expected
                ? default(ProbeTrial).Share
                : 0;
        }
    }

    public BidTally Total => SumOf(0, Cohorts.Length);

    /// <summary>Reads all of a campaign's channels, since each is held to the others.</summary>
    public static ChannelReading[] Of(List<ChannelBook> books, long now)
    {
        ChannelReading[] all = [.. books.Select(book => new ChannelReading(book, now))];
        foreach (var each in all)
        {
            var peers = Array.FindAll(all, other =>
                other != each && other is { Channel.IsOfBills: false, IsProven: true }
            );
            each.Falls = new(each.book, each.Matured, each.ofLessons.Deadline, each.ImputedWins(), peers);
            each.unconfirmed = each.Estimate();
        }

        return all;
    }

    /// <summary>The wins of a period's bids that have had time for them, and how many a grown model expected.</summary>
    public (double Wins, double Expected) WinsIn(Period bids)
    {
        var (wins, expected) = (0.0, 0.0);
        for (var i = Matured - 1; i >= 0 && Cohorts[i].Last >= bids.Start; i--)
        {
            if (Cohorts[i].First >= bids.End || Cohorts[i].Sum is not { Guesses: 0, ExpectedWins: > 0 } sum)
                continue;
            var share = Cohorts[i].ShareIn(bids);
            (wins, expected) = (wins + (share * sum.Wins), expected + (share * sum.ExpectedWins));
        }

        return (wins, book.Usual.Steady * expected);
    }

    /// <summary>When a cohort's silence is weighed, and a fit may read it.</summary>
    public long MaturesAt(Cohort cohort)
    {
        var end = ofLessons.EndFor(cohort.Last, HearsAll ? 0 : cohort.StatedEnd);
        return Math.Max(cohort.Last + Lag, end == long.MaxValue && HearsAll ? 0 : end);
    }

    /// <summary>When the status stops showing a cohort's silent bids as pending, and counts them as lost.</summary>
    public long PendingUntil(Cohort cohort)
    {
        if (cohort.Last <= book.LostTo)
            return 0;
        if (IsProven)
            return ofLessons.EndFor(cohort.Last, cohort.StatedEnd);
        return cohort.StatedEnd > 0 ? cohort.StatedEnd : cohort.Last + FirstPatience;
    }

    /// <summary>Whether the first of a cohort's bids is past its deadline.</summary>
    public bool IsDue(Cohort cohort)
    {
        var statedEnd = cohort.StatedEnd - (cohort.Last - cohort.First);
        return IsProven && Math.Max(cohort.First + Lag, Wait.EndFor(cohort.First, statedEnd)) <= Now;
    }

    private static bool IsNearlyAllHeard(in BidTally tally) =>
        tally.Silent <= Math.Max(0.1 * tally.Wins, 0.001 * tally.Bids);

    /// <summary>
    /// A first few wins prove nothing once far more bids have gone by in silence than it took to get them.
    /// </summary>
    private bool AreWinsInDoubt()
    {
        const int FewWins = 20;
        const int BidsOfGrace = 200;
        if (Delays.Wins >= FewWins)
            return false;

        var end = Cohorts.Length;
        while (end > 0 && Cohorts[end - 1].Sum.Wins == 0)
            end--;
        var overdue = end;
        while (overdue < Cohorts.Length && Cohorts[overdue].Last + Delays.Slowest < Now)
            overdue++;
        return SumOf(end, overdue).Silent > BidsOfGrace + (FewWins * SumOf(0, end).Bids / Math.Max(1, Delays.Wins));
    }

    private BidTally SumOf(int start, int end)
    {
        var sum = default(BidTally);
        foreach (var cohort in Cohorts[start..Math.Max(start, end)])
            sum += cohort.Sum;
        return sum;
    }

    /// <summary>
    /// The latest bids that have had time for a notice or, while there are few, all but the very newest.
    /// </summary>
    private BidTally Recent()
    {
        BidTally OlderThan(long age)
        {
            var sum = default(BidTally);
            for (var i = Cohorts.Length - 1; i >= 0 && (sum.Bids < 300 || (sum.Wins < 30 && sum.Bids < 3000)); i--)
                sum += Cohorts[i].Last + age <= Now ? Cohorts[i].Sum : default;
            return sum;
        }

        return OlderThan(ofLessons.Deadline) is { Bids: >= 20 } matured ? matured : OlderThan(Lag);
    }
}

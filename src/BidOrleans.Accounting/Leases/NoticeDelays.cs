namespace BidOrleans.Accounting;

/// <summary>
/// How late a campaign's wins are heard of. A win counts only once its bid's deadline has passed, since until then the
/// quick ones are all that have come, and a burst of wins would pass for quick notices.
/// </summary>
[ProtoContract]
internal sealed class NoticeDelays
{
    /// <summary>Each band of delay ends √2 times as late as the one before, and the last ends after a month.</summary>
    public const int Bands = 48;

    private const double FirstBand = 256;
    private const int FewestWins = 20;
    private const double Memory = 2000;
    private const int MaxCohorts = 8;

    /// <summary>So many wins are supposed besides, which never come.</summary>
    private const double Doubt = 1;

    // A tally is a count of wins for each band, and then the sums of their costs and of the costs' squares.
    private const int Cost = Bands;
    private const int SquaredCost = Bands + 1;
    private const int TallyLength = Bands + 2;

    private static readonly double[] Ends =
    [
        .. Enumerable.Range(0, Bands).Select(band => FirstBand * Math.Pow(2, band / 2.0)),
    ];

    /// <summary>The wins of bids that may yet have others, by when they cannot.</summary>
    [ProtoMember(2)]
    private readonly SortedList<long, double[]> cohorts = [];
    private readonly double[] heardBy = new double[Bands];

    [ProtoMember(1)]
    private readonly double[] settled = new double[TallyLength];

    public bool AreKnown { get; private set; }

    /// <summary>The cost of the wins that most of the spend comes in.</summary>
    public double Lump => settled[SquaredCost] / settled[Cost];

    public static int BandOf(double delay)
    {
        var multiple = delay / FirstBand;
        return multiple < 1 ? 0 : Math.Min(Bands - 1, Math.ILogB(multiple * multiple) + 1);
    }

    /// <summary>
    /// The share of wins that are heard of within so many milliseconds of their bids. It is 0 until that is known.
    /// </summary>
    public double HeardWithin(double delay)
    {
        if (!AreKnown || delay <= 0)
            return 0;
        var band = BandOf(delay);
        var (start, before) = band == 0 ? (0, 0) : (Ends[band - 1], heardBy[band - 1]);
        return double.Lerp(before, heardBy[band], Math.Min(1, (delay - start) / (Ends[band] - start)));
    }

    public void Add(long bidTime, long deadline, long now, double cost)
    {
        const int CohortsPerWait = 4;
        var width = 1L << Math.ILogB(Math.Max(FirstBand, (deadline - bidTime) / CohortsPerWait));
        var due = ((deadline / width) + 1) * width;
        if (!cohorts.ContainsKey(due) && cohorts.Count == MaxCohorts)
            due = cohorts.Keys.MinBy(other => Math.Abs(other - due));
        if (!cohorts.TryGetValue(due, out var tally))
            cohorts[due] = tally = new double[TallyLength];
        tally[BandOf(now - bidTime)]++;
        tally[Cost] += cost;
        tally[SquaredCost] += cost * cost;
    }

    /// <summary>Learns from the bids whose deadlines have passed by now.</summary>
    public void SettleUntil(long now)
    {
        while (cohorts.Count > 0 && cohorts.GetKeyAtIndex(0) <= now)
        {
            var tally = cohorts.GetValueAtIndex(0);
            cohorts.RemoveAt(0);
            var kept = Math.Exp(-tally.Take(Bands).Sum() / Memory);
            for (var i = 0; i < TallyLength; i++)
                settled[i] = (kept * settled[i]) + tally[i];
            Sum();
        }
    }

    [ProtoAfterDeserialization]
    private void Sum()
    {
        if (cohorts.Values.Append(settled).Any(tally => tally.Length != TallyLength))
            throw new InvalidDataException("The delays of notices have the wrong length.");
        var wins = settled.Take(Bands).Sum();
        var heard = 0.0;
        for (var band = 0; band < Bands; band++)
        {
            heard += settled[band];
            heardBy[band] = heard / (wins + Doubt);
        }

        AreKnown = wins >= FewestWins && settled[Cost] > 0;
    }
}

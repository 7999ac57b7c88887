using System.Runtime.InteropServices;

namespace BidOrleans.Accounting;

/// <summary>
/// How late a channel's wins are heard of. Young bids cannot show a long delay, so each band of delay is measured among
/// the latest bids that have reached it (Lynden-Bell's estimator).
/// </summary>
internal sealed class DelayCurve
{
    /// <summary>Each band of delay ends √2 times as late as the one before, and the last ends after a month.</summary>
    public const int Bands = 48;

    private const double FirstBand = 256;

    /// <summary>
    /// A band is measured on bids up to at least this many times its delay old, since notices may come in batches, and
    /// the last bids of each are heard of quickly.
    /// </summary>
    private const double LeastReach = 2.5;

    private static readonly double[] Ends =
    [
        .. Enumerable.Range(0, Bands).Select(band => FirstBand * Math.Pow(2, band / 2.0)),
    ];

    /// <summary>The share of wins that are heard by the end of each band, up to the slowest.</summary>
    private readonly double[] heardBy;

    /// <param name="cohorts">Oldest first.</param>
    /// <param name="now">The time.</param>
    /// <param name="memory">Over about how many wins each band is measured.</param>
    public DelayCurve(ReadOnlySpan<Cohort> cohorts, long now, int memory)
    {
        var top = -1;
        List<Cohort> winners = [];
        foreach (var cohort in cohorts)
        {
            if (cohort.SlowestBand < 0)
                continue;
            winners.Add(cohort);
            top = Math.Max(top, cohort.SlowestBand);
            Wins += cohort.WinsWithin(Bands);
        }

        heardBy = new double[top + 1];
        var share = 1.0;
        for (var band = top; band >= 0; band--)
        {
            heardBy[band] = share;
            var (inBand, quicker, slowest) = Count(CollectionsMarshal.AsSpan(winners), now, band, memory);
            Slowest ??= inBand > 0 ? slowest : null;
            share *= 1 - (inBand / (inBand + quicker + 0.5));
        }

        Wins = Math.Min(Wins, memory);
    }

    /// <summary>How many wins it rests on.</summary>
    public long Wins { get; }

    /// <summary>The longest delay among them, in milliseconds, or null if there are none.</summary>
    public long? Slowest { get; }

    public static int BandOf(double delay)
    {
        var multiple = delay / FirstBand;
        return multiple < 1 ? 0 : Math.Min(Bands - 1, Math.ILogB(multiple * multiple) + 1);
    }

    /// <summary>
    /// The share of wins that are heard of within so many milliseconds. After n wins, the next is slower than all of
    /// them with a chance of 1 in n + 1.
    /// </summary>
    public double HeardWithin(double delay)
    {
        if (delay <= 0 || Wins == 0)
            return 0;

        var band = BandOf(delay);
        var share =
            band < heardBy.Length
                ? double.Lerp(band == 0 ? 0 : heardBy[band - 1], heardBy[band], ProgressIn(band, delay))
                : 1;
        return share * Wins / (Wins + 1);
    }

    /// <summary>The milliseconds within which a share of the wins are heard of.</summary>
    public double TimeFor(double share)
    {
        var band = Array.FindIndex(heardBy, heard => heard >= share);
        if (band < 0)
            return 0;

        var before = band == 0 ? 0 : heardBy[band - 1];
        return Math.Min(
            Slowest ?? 0,
            double.Lerp(StartOf(band), Ends[band], (share - before) / (heardBy[band] - before))
        );
    }

    private static double StartOf(int band) => band == 0 ? 0 : Ends[band - 1];

    private static double ProgressIn(int band, double delay) =>
        Math.Clamp((delay - StartOf(band)) / (Ends[band] - StartOf(band)), 0, 1);

    /// <summary>A quicker win counts as far as its bid has come through the band.</summary>
    private static (double InBand, double Quicker, long Slowest) Count(
        ReadOnlySpan<Cohort> cohorts,
        long now,
        int band,
        int memory
    )
    {
        var (inBand, quicker, slowest) = (0.0, 0.0, 0L);
        for (var i = cohorts.Length - 1; i >= 0; i--)
        {
            var cohort = cohorts[i];
            if (inBand + quicker >= memory && now - cohort.Last > LeastReach * Ends[band])
                break;

            var before = cohort.WinsWithin(band - 1);
            var within = cohort.WinsWithin(band) - before;
            inBand += within;
            var age = now - ((cohort.First + cohort.Last) / 2);
            quicker += age >= Ends[band] ? before : before * ProgressIn(band, age);
            slowest = within > 0 ? Math.Max(slowest, Math.Min(cohort.Slowest, (long)Ends[band])) : slowest;
        }

        return (inBand, quicker, slowest);
    }
}

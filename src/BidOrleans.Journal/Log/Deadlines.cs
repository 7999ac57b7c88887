using System.Numerics;

namespace BidOrleans.Journal;

/// <summary>
/// The rules about a bid's time. They are fixed when the bid is made and travel in its ticket, so a later change of
/// settings does not touch it. Times are Unix milliseconds.
/// </summary>
/// <param name="ExpiresAt">
/// After this, no outcome of the bid is taken. 0 for an imported bid, which has no ticket.
/// </param>
/// <param name="LossAt">From this on, silence is a loss and a fit may read the bid. 0 if silence never is.</param>
internal readonly record struct Deadlines(long ExpiresAt, long LossAt)
{
    /// <summary>
    /// Waiting bids are counted by their <see cref="LossAt"/>, which is rounded up so that there are about this many.
    /// </summary>
    private const int LossTimes = 2048;
    private const int LeastRounding = 16;

    /// <summary>A bid that is dated this far ahead came from a clock that was wrong.</summary>
    private const long ClockTolerance = 10_000;

    /// <summary>For how many seconds after the bid its bill may come, or 0 if none is waited for.</summary>
    public ushort BillWait { get; init; }

    public static Deadlines For(long bidTime, TimeSettings settings)
    {
        var expiresAt = bidTime + (long)(1000 * settings.FeedbackWindowSeconds);
        if (settings.LossAfterSeconds is not { } seconds)
            return new(expiresAt, LossAt: 0);
        var wait = (long)Math.Ceiling(1000 * seconds);
        var rounding = Math.Max(LeastRounding, 1L << BitOperations.Log2((ulong)wait / LossTimes));
        return new(expiresAt, (bidTime + wait + rounding - 1) / rounding * rounding);
    }

    /// <summary>
    /// Whether a fit must still wait for bids that were made by <paramref name="newestBid"/>. It never waits on a wrong
    /// clock.
    /// </summary>
    public static bool HoldsUpFits(long newestBid, long lossAt, long now) =>
        now < lossAt && newestBid <= now + ClockTolerance;

    /// <summary>
    /// When a bid's silence is weighed, and a fit may read it. That leaves its silo time to send its forecast.
    /// </summary>
    public long JudgedAt(long bidTime)
    {
        const long TimeToSend = 640;
        return Math.Max(LossAt, ((bidTime / LeastRounding) * LeastRounding) + TimeToSend);
    }

    /// <summary>
    /// From this on, no bill can come. It is rounded up so that few such times are waited for at once.
    /// </summary>
    public long BillDue(long bidTime)
    {
        var rounding = Math.Max(250, 1000L * BillWait / 64);
        return ((bidTime + (1000L * BillWait)) / rounding * rounding) + rounding;
    }

    public bool HasExpired(long now) => now > ExpiresAt;

    /// <summary>Whether silence has become a loss.</summary>
    public bool IsOverdue(long now) => LossAt > 0 && now >= LossAt;
}

namespace BidOrleans.Journal;

/// <summary>
/// The rules about a bid's time. They are fixed when the bid is made and travel in its ticket, so a later change of
/// settings does not touch it. Times are Unix milliseconds.
/// </summary>
/// <param name="ExpiresAt">
/// After this, no outcome of the bid is taken. 0 for an imported bid, which has no ticket.
/// </param>
/// <param name="LossAt">
/// The end of the wait for a notice that a setting has stated, or 0. Evidence may lengthen it.
/// </param>
internal readonly record struct Deadlines(long ExpiresAt, long LossAt)
{
    /// <summary>For how many seconds after the bid its bill may come, or 0 if none is waited for.</summary>
    public ushort BillWait { get; init; }

    public static Deadlines For(long bidTime, TimeSettings settings) =>
        new(
            ExpiresAt: bidTime + (long)(1000 * settings.FeedbackWindowSeconds),
            LossAt: settings.LossAfterSeconds is { } seconds ? bidTime + (long)Math.Ceiling(1000 * seconds) : 0
        );

    /// <summary>
    /// From this on, no bill can come. It is rounded up so that few such times are waited for at once.
    /// </summary>
    public long BillDue(long bidTime)
    {
        var rounding = Math.Max(250, 1000L * BillWait / 64);
        return ((bidTime + (1000L * BillWait)) / rounding * rounding) + rounding;
    }

    public bool HasExpired(long now) => now > ExpiresAt;
}

namespace BidOrleans;

/// <summary>When a call is sent through a further silo.</summary>
/// <param name="DelayFor">From the deadline, how long to wait for an answer before the next attempt.</param>
/// <param name="MaxAttempts">How many attempts there may be, with the first.</param>
/// <param name="RetriesFailures">Whether there are further attempts once one has failed.</param>
internal sealed record HedgePolicy(Func<TimeSpan, TimeSpan> DelayFor, int MaxAttempts, bool RetriesFailures)
{
    /// <summary>A deadline has time for six slow attempts. Attempts that fail at once leave time for more.</summary>
    public static HedgePolicy Bid { get; } =
        new(
            deadline => ClusterCalls.Shorter(deadline / 6, TimeSpan.FromMilliseconds(250)),
            MaxAttempts: 12,
            RetriesFailures: true
        );

    /// <summary>Each silo that answers reserves money until the bid expires, so the next is asked later.</summary>
    public static HedgePolicy BudgetedBid { get; } = Bid with { DelayFor = deadline => deadline / 2 };

    /// <summary>A win must not wait in a frozen silo while the budget frees the money that its bid reserved.</summary>
    public static HedgePolicy Win { get; } = new(_ => TimeSpan.FromSeconds(1), MaxAttempts: 4, RetriesFailures: false);
}

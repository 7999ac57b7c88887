namespace BidOrleans.Engine.Budgets;

/// <summary>
/// Says when a lease's money is free again. A notice that came in time may have been refused while the campaign, its
/// store or the silo that took the notice was away, and is then on its way again. So a lease that would have lapsed in
/// such a spell is held until a little after it.
/// </summary>
internal sealed class LapseGuard
{
    private const long Grace = 10_000;

    /// <summary>
    /// A lease stays in the book for this long after it lapses, because trouble is sometimes heard of only afterwards.
    /// </summary>
    private const long Memory = 30_000;

    private Period trouble;

    private long allHeardAt;
    private long olderCall;
    private long newerCall;

    /// <summary>A copy that also knows of the ledger's loading, and of the last roll call.</summary>
    public LapseGuard At(long now, LedgerState ledger, Attendance attendance)
    {
        var copy = (LapseGuard)MemberwiseClone();
        copy.allHeardAt = attendance.HeardAt;
        foreach (var spell in (ReadOnlySpan<Period>)[ledger.Downtime, attendance.LastAbsence])
        {
            if (now < spell.End + Grace)
                copy.NoteTrouble(spell.Start, spell.End);
        }

        return copy;
    }

    /// <summary>Trouble that follows closely on the last makes one spell with it.</summary>
    public void NoteTrouble(long since, long until)
    {
        var isSameSpell = until < trouble.End + Grace;
        trouble = isSameSpell ? new(Math.Min(trouble.Start, since), Math.Max(trouble.End, until)) : new(since, until);
    }

    /// <summary>
    /// For a lease, from its grant until its time to lapse. It lapses only once every silo has been heard from after
    /// that.
    /// </summary>
    public bool Holds(Period lease, long now)
    {
        var wasCaught = lease.End > trouble.Start && lease.Start < trouble.End;
        return allHeardAt < lease.End || (wasCaught && now < trouble.End + Grace);
    }

    /// <summary>Every notice that was sent by this time has come.</summary>
    public long AllHeardBy(long now) => now < trouble.End + Grace ? Math.Min(allHeardAt, trouble.Start) : allHeardAt;

    /// <summary>
    /// Leases that lapsed by this time can leave the book. It follows the calls, so it does not leap over a freeze.
    /// </summary>
    public long ForgetsBy(long now)
    {
        if (now - newerCall >= Memory)
        {
            olderCall = newerCall;
            newerCall = now;
        }

        var lapsed = Math.Min(olderCall, allHeardAt);
        return now < trouble.End + Grace ? Math.Min(lapsed, trouble.Start) : lapsed;
    }
}

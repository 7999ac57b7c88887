namespace BidOrleans.Accounting;

/// <summary>Money that an arm has granted for some bids, to a silo or to a bidder in memory.</summary>
/// <param name="Id">The bids' tickets carry it.</param>
/// <param name="Bidding">When bids may be made from it.</param>
/// <param name="LapsesAt">
/// When the stated wait for its last bid's notice has passed. What is left is free again then, unless its channel's
/// notices call for a longer one.
/// </param>
[ProtoContract]
internal readonly record struct Lease(
    [property: ProtoMember(1)] AccountId Id,
    [property: ProtoMember(2)] Period Bidding,
    [property: ProtoMember(3)] long LapsesAt
)
{
    /// <summary>Once the lease is closed, what it was granted is the full price of the bids that were made.</summary>
    [ProtoMember(4)]
    public Balance Balance { get; init; }

    /// <summary>What its bids are expected to cost, or null until it is closed.</summary>
    [ProtoMember(5)]
    public double? ExpectedCost { get; init; }

    /// <summary>
    /// How the wins of its bids are heard, or null if it lapses at its stated time whatever is heard.
    /// </summary>
    [ProtoMember(6)]
    public Channel? Channel { get; init; }

    public bool IsClosed => ExpectedCost is not null;

    /// <summary>
    /// When what is left of it is free again. However short a wait is stated, that is not before its silence is weighed.
    /// The least lease only brings a silo its pace, and pays for no bid whose notice could be waited for.
    /// </summary>
    public long EndUnder(ChannelWait[] waits) =>
        Channel is { } channel && Balance.Granted > Money.Least
            ? Math.Max(
                Bidding.End + Cohort.Slot + ChannelReading.Lag,
                ChannelWait.Of(channel, waits).EndFor(Bidding.End, LapsesAt)
            )
            : LapsesAt;

    /// <summary>The lease once its last bid has been made. It lapses that much sooner.</summary>
    public Lease Close(in LeaseReport report)
    {
        var unused = Money.Max(Money.Zero, Balance.Granted - report.Used);
        return this with
        {
            Balance = Balance
                .With(PostingKind.Release, Money.Min(unused, Balance.Reserved))
                .With(PostingKind.Grant, -unused),
            Bidding = Bidding.Within(new(Bidding.Start, Bidding.Start + report.UsedFor + 1)),
            ExpectedCost = report.ExpectedCost,
            LapsesAt = LapsesAt - Math.Max(0, Bidding.Length - report.UsedFor),
        };
    }
}

/// <summary>A holder's word that it no longer bids from a lease.</summary>
/// <param name="Id">The lease.</param>
/// <param name="Used">The full price of its bids.</param>
/// <param name="ExpectedCost">What the model expects them to cost.</param>
/// <param name="UsedFor">The milliseconds from when the lease was asked for until its last bid.</param>
[ProtoContract]
internal readonly record struct LeaseReport(
    [property: ProtoMember(1)] AccountId Id,
    [property: ProtoMember(2)] Money Used,
    [property: ProtoMember(3)] double ExpectedCost,
    [property: ProtoMember(4)] long UsedFor
);

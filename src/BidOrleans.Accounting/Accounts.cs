namespace BidOrleans.Accounting;

/// <summary>
/// A campaign's money: a tree of accounts, which are the campaign, its two arms and their leases, and the views that
/// sum the same postings in other ways. Nothing else changes an amount.
/// </summary>
/// <remarks>
/// Only leases hold a grant here. The campaign's is its budget, which can change at any time and begins anew each day,
/// so a <see cref="Statement"/> applies it.
/// </remarks>
[ProtoContract]
internal sealed record Accounts : IView
{
    private Balance campaign;
    private Balance shaded;
    private Balance heldOut;

    [ProtoMember(1)]
    public Balance Campaign
    {
        get => campaign;
        init => campaign = value;
    }

    [ProtoMember(2)]
    public Balance Shaded
    {
        get => shaded;
        init => shaded = value;
    }

    [ProtoMember(3)]
    public Balance HeldOut
    {
        get => heldOut;
        init => heldOut = value;
    }

    [ProtoMember(4)]
    public LeaseBook Leases { get; init; } = new();

    [ProtoMember(5)]
    public NoticeBook Notices { get; init; } = new();

    [ProtoMember(6)]
    public TotalBook Totals { get; init; } = new();

    [ProtoMember(7)]
    public SpendBook Spend { get; init; } = new();

    [ProtoMember(8)]
    public DayBook Days { get; init; } = new();

    [ProtoMember(9)]
    public ArmBook Arms { get; init; } = new();

    [ProtoMember(10)]
    public ReturnBook Returns { get; init; } = new();

    [ProtoMember(11)]
    public UnbilledBook Unbilled { get; init; } = new();

    /// <summary>Takes the terms of the events that follow.</summary>
    public void Follow(BookTerms terms)
    {
        Spend.Follow(terms);
        Days.Follow(terms);
        Arms.Follow(terms);
        Returns.Follow(terms);
    }

    /// <summary>All of a lease is reserved at once, since its holder does not report each bid.</summary>
    public void Open(in Lease lease, Money amount)
    {
        Leases.Open(lease);
        Post(new(PostingKind.Grant, lease.Id, amount));
        Post(new(PostingKind.Reserve, lease.Id, amount));
    }

    /// <summary>Takes back what a lease's holder has not bid. A report that comes twice counts once.</summary>
    public void Close(in LeaseReport report)
    {
        if (Leases.Find(report.Id) is not { IsClosed: false } lease)
            return;

        var closed = lease.Close(report);
        Leases.Put(closed);
        Post(new(PostingKind.Release, lease.Id.Parent(), lease.Balance.Reserved - closed.Balance.Reserved));
    }

    /// <summary>Frees what is left of the leases whose bids' time for a notice had passed by then.</summary>
    public void Lapse(long time, ChannelWait[] waits)
    {
        foreach (var lease in Leases.RemoveLapsedBy(time, waits))
            Post(new(PostingKind.Release, lease.Id.Parent(), lease.Balance.Reserved));
    }

    public void Hear(in BidOutcome outcome)
    {
        if (outcome.IsAwaitedBill)
            Unbilled.NoteBill(outcome.Bid.Exchange);
        if (outcome.IsFirstOfLease)
            Leases.Freed += (double)outcome.FullPrice;
        outcome.PostTo(this);
    }

    /// <summary>Stops waiting for the bills that were due by a time.</summary>
    public void CloseBills(in BillsDue due) => Unbilled.Close(due, this);

    /// <summary>Brings the estimate of the wins that went unreported to a new amount.</summary>
    public void Estimate(Money unconfirmed) =>
        Post(new(PostingKind.Estimate, new(Holder.Campaign), unconfirmed - campaign.Estimated));

    /// <summary>
    /// A notice can come after its lease has lapsed, so it releases no more than is still held for it.
    /// </summary>
    public void Add(in Posting posting)
    {
        if (posting.Kind != PostingKind.Release)
        {
            Post(posting);
            return;
        }

        var held = posting.AwaitsBill ? Unbilled.HeldFor(posting) : Leases.HeldBy(posting.Account);
        Post(posting with { Amount = Money.Min(posting.Amount, held) });
    }

    /// <summary>Checks the campaign against its arms, and the views against the campaign.</summary>
    /// <exception cref="InvalidDataException">They differ.</exception>
    public void Audit()
    {
        var totals = Totals.Sum;
        campaign.Check();

        Agree("the reservations", shaded.Reserved + heldOut.Reserved + Unbilled.HeldAt(now: 0), campaign.Reserved);
        Agree("the arms' charges", shaded.Spent + heldOut.Spent + totals.Adjustments, campaign.Spent);
        Agree("the totals", totals.Purchases.Spend - totals.ImportedSpend, campaign.Spent);
        Agree("the charges over time", Spend.All.In(Period.Always), campaign.Spent);
    }

    /// <summary>Checks each arm against its leases, of which there may be thousands.</summary>
    public void AuditLeases()
    {
        Agree("the shaded arm's leases", Leases.ReservedBy(Holder.Shaded), shaded.Reserved);
        Agree("the holdout's leases", Leases.ReservedBy(Holder.HeldOut), heldOut.Reserved);
    }

    private static void Agree(string parts, Money sum, Money account)
    {
        if (sum != account)
        {
            throw new InvalidDataException(
                $"The books do not balance: {parts} come to {sum}, and their account has {account}."
            );
        }
    }

    private void Post(in Posting posting)
    {
        Totals.Add(posting);
        if (posting.Account.Holder == Holder.Imports)
            return;
        if (posting.Account.IsLease)
            Leases.Add(posting);
        if (posting.Kind == PostingKind.Grant)
            return;

        if (posting.Account.Holder != Holder.Campaign)
        {
            ref var arm = ref posting.Account.IsHeldOut ? ref heldOut : ref shaded;
            arm = arm.With(posting.Kind, posting.Amount);
        }

        campaign = campaign.With(posting.Kind, posting.Amount);
        Spend.Add(posting);
        Days.Add(posting);
        Arms.Add(posting);
        Returns.Add(posting);
        Unbilled.Add(posting);
    }
}

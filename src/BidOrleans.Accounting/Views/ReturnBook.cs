namespace BidOrleans.Accounting;

/// <summary>The view that a target return is judged by: each arm's wins since the target was set.</summary>
[ProtoContract]
internal sealed class ReturnBook : IView
{
    [ProtoMember(1)]
    public long Since { get; private set; }

    [ProtoMember(2)]
    public Purchases Shaded { get; private set; }

    [ProtoMember(3)]
    public Purchases HeldOut { get; private set; }

    public void Follow(BookTerms terms)
    {
        if (terms.TargetSince != Since)
            Restart(terms.TargetSince);
    }

    public void Restart(long since) => (Since, Shaded, HeldOut) = (since, default, default);

    public void Add(in Posting posting)
    {
        if (posting.Kind != PostingKind.Charge || posting.Bid.Time < Since)
            return;

        if (posting.Account.IsHeldOut)
            HeldOut += posting.Purchases;
        else
            Shaded += posting.Purchases;
    }

    public Purchases Of(ArmShare arm)
    {
        if (arm.HoldoutShare == 0)
            return Shaded + HeldOut;
        return arm.IsHeldOut ? HeldOut : Shaded;
    }
}

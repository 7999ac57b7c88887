namespace BidOrleans.Accounting;

internal enum Holder : byte
{
    /// <summary>The root of the tree. Adjustments, estimates and bids that may be passed back are its own.</summary>
    Campaign,

    /// <summary>The arm that pays for every bid but a holdout's.</summary>
    Shaded,

    HeldOut,

    /// <summary>
    /// Wins from before the campaign. They count in its totals, and are outside the tree and the budget.
    /// </summary>
    Imports,
}

/// <summary>A place in the tree of accounts: the campaign, one of its arms, or one of that arm's leases.</summary>
/// <param name="Holder">The campaign or the arm.</param>
/// <param name="Lease">The lease's number, which is under 2^31, or 0 for the holder's own account.</param>
[ProtoContract]
internal readonly record struct AccountId(
    [property: ProtoMember(1)] Holder Holder,
    [property: ProtoMember(2)] uint Lease = 0
)
{
    public bool IsLease => Lease != 0;

    public bool IsHeldOut => Holder == Holder.HeldOut;

    /// <summary>A lease's id in the 32 bits that a ticket has for it.</summary>
    public uint Packed => (Lease << 1) | (IsHeldOut ? 1u : 0);

    /// <summary>The arm that a lease is under.</summary>
    public AccountId Parent() => new(Holder);

    public static AccountId OfArm(bool isHeldOut, uint lease = 0) =>
        new(isHeldOut ? Holder.HeldOut : Holder.Shaded, lease);

    public static AccountId Unpack(uint packed) => packed == 0 ? default : OfArm((packed & 1) != 0, packed >> 1);
}

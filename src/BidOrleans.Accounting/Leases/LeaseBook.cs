using System.Runtime.InteropServices;

namespace BidOrleans.Accounting;

/// <summary>The leaves of the tree of accounts: the leases that still hold money.</summary>
[ProtoContract]
internal sealed class LeaseBook : IView
{
    private const int MaxLeases = 20_000;

    private readonly List<Lease> leases = [];
    private readonly Dictionary<AccountId, int> places = [];

    /// <summary>When the last lease was granted.</summary>
    [ProtoMember(1)]
    public long LastGrant { get; private set; }

    /// <summary>A running sum of the prices that notices have freed. The pacer reads how fast it rises.</summary>
    [ProtoMember(2)]
    public double Freed { get; set; }

    public ReadOnlySpan<Lease> All => CollectionsMarshal.AsSpan(leases);

    [ProtoMember(3)]
    internal Lease[] Stored
    {
        get => [.. leases];
        set => Array.ForEach(value, lease => Put(lease));
    }

    public Lease? Find(AccountId id) => places.TryGetValue(id, out var place) ? leases[place] : null;

    public Money HeldBy(AccountId id) =>
        places.TryGetValue(id, out var place) ? All[place].Balance.Reserved : Money.Zero;

    public Money ReservedBy(Holder arm)
    {
        var sum = Money.Zero;
        foreach (ref readonly var lease in All)
            sum += lease.Id.Holder == arm ? lease.Balance.Reserved : Money.Zero;
        return sum;
    }

    /// <summary>Makes room first, so that the new lease is still there for its postings.</summary>
    public void Open(in Lease lease)
    {
        if (leases.Count >= MaxLeases)
            MergeOldest();
        Put(lease);
    }

    /// <summary>A closed lease whose bids have all had a notice leaves the book.</summary>
    public void Put(in Lease lease)
    {
        LastGrant = Math.Max(LastGrant, lease.Bidding.Start);
        if (lease.IsClosed && lease.Balance.Reserved == Money.Zero)
            Remove(lease.Id);
        else if (places.TryAdd(lease.Id, leases.Count))
            leases.Add(lease);
        else
            leases[places[lease.Id]] = lease;
    }

    public void Add(in Posting posting)
    {
        if (Find(posting.Account) is { } lease)
            Put(lease with { Balance = lease.Balance.With(posting.Kind, posting.Amount) });
    }

    public List<Lease> RemoveLapsedBy(long time, ChannelWait[] waits)
    {
        List<Lease> lapsed = [];
        foreach (ref readonly var lease in All)
        {
            if (lease.EndUnder(waits) <= time)
                lapsed.Add(lease);
        }

        lapsed.ForEach(lease => Remove(lease.Id));
        return lapsed;
    }

    private void Remove(AccountId id)
    {
        if (!places.Remove(id, out var place))
            return;

        leases[place] = leases[^1];
        leases.RemoveAt(leases.Count - 1);
        if (place < leases.Count)
            places[leases[place].Id] = place;
    }

    /// <summary>
    /// Each arm's and each channel's part of the oldest tenth becomes one lease, which lapses when the last of them
    /// would.
    /// </summary>
    private void MergeOldest()
    {
        var oldest = leases.OrderBy(lease => (lease.Bidding.End, lease.Id.Lease)).Take(MaxLeases / 10).ToList();
        oldest.ForEach(lease => Remove(lease.Id));
        foreach (var ofArm in oldest.GroupBy(lease => (lease.Id.Holder, lease.Channel)))
        {
            var reserved = ofArm.Aggregate(Money.Zero, (sum, lease) => sum + lease.Balance.Reserved);
            Put(
                ofArm.Last() with
                {
                    LapsesAt = ofArm.Max(lease => lease.LapsesAt),
                    Balance = Balance.Of(reserved).With(PostingKind.Reserve, reserved),
                    ExpectedCost = 0,
                }
            );
        }
    }
}

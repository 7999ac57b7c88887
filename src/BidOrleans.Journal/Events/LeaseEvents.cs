namespace BidOrleans.Journal;

[ProtoContract(SkipConstructor = true)]
internal sealed record LeaseGranted([property: ProtoMember(1)] Lease Lease, [property: ProtoMember(2)] Money Amount)
    : BookEvent
{
    public override void ApplyTo(Books books) => books.Accounts.Open(Lease, Amount);
}

[ProtoContract(SkipConstructor = true)]
internal sealed record LeaseClosed([property: ProtoMember(1)] LeaseReport Report) : BookEvent
{
    public override void ApplyTo(Books books) => books.Accounts.Close(Report);
}

/// <summary>No notice is waited for any longer from the leases that had lapsed by a time.</summary>
[ProtoContract(SkipConstructor = true)]
internal sealed record LeasesLapsed(
    [property: ProtoMember(1)] long Time,
    [property: ProtoMember(2)] ChannelWait[]? Waits
) : BookEvent
{
    public override void ApplyTo(Books books) => books.Accounts.Lapse(Time, Waits ?? []);
}

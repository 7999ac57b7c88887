namespace BidOrleans.Journal;

/// <summary>A silo has counted some auctions of the campaign's holdout.</summary>
[ProtoContract(SkipConstructor = true)]
internal sealed record AuctionsCounted([property: ProtoMember(1)] HoldoutBook Auctions) : BookEvent
{
    public override void ApplyTo(Books books) => books.Holdout.Add(Auctions);
}

namespace BidOrleans.Grains;

// The grains that only silos call. Those that clients call are beside the client.

[Alias("bidorleans.books-grain")]
internal interface IBooksGrain : IGrainWithStringKey, IBookCalls, IModelCalls;

[Alias("bidorleans.market-grain")]
internal interface IMarketGrain : IGrainWithStringKey, IMarketCalls, IModelCalls;

[Alias("bidorleans.parking-grain")]
internal interface IParkingGrain : IGrainWithStringKey, IParkingCalls;

/// <summary>A silo's name is its Orleans address.</summary>
internal sealed class OrleansPeers(
    IGrainFactory grains,
    SiloServiceClient silos,
    IClusterMembershipService membership,
    ILocalSiloDetails local
) : OrleansCluster(grains), IPeers
{
    public string Self { get; } = local.SiloAddress.ToParsableString();

    public IEnumerable<string> Others =>
        membership
            .CurrentSnapshot.Members.Values.Where(member => member.Status == SiloStatus.Active)
            .Select(member => member.SiloAddress.ToParsableString())
            .Where(name => name != Self);

    public ISiloCalls Silo(string name) => silos.At(SiloAddress.FromParsableString(name));

    public IBookCalls Books(string campaign) => Grains.GetGrain<IBooksGrain>(campaign);

    public IParkingCalls Parking(string campaign) => Grains.GetGrain<IParkingGrain>(campaign);

    public IMarketCalls Market(string name) => Grains.GetGrain<IMarketGrain>(name);

    public IModelCalls ModelOwner(string key) =>
        MarketKey.IsMarket(key)
            ? Grains.GetGrain<IMarketGrain>(MarketKey.NameIn(key))
            : Grains.GetGrain<IBooksGrain>(key);
}

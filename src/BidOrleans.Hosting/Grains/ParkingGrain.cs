using BidOrleans.Engine.Tickets;

namespace BidOrleans.Grains;

[GrainType("bidorleans-parking"), CollectionAgeLimit(Minutes = 15)]
internal sealed class ParkingGrain(SiloEngine engine) : Grain, IParkingGrain
{
    private readonly Parking parking = engine.NewParking();

    public Task ParkAsync(Immutable<byte[]> records) => parking.ParkAsync(records);

    public Task<Immutable<byte[][]>> ClaimAsync(Immutable<ulong[]> bids) => parking.ClaimAsync(bids);
}

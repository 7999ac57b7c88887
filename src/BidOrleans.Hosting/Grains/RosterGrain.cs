using BidOrleans.Engine.Listing;

namespace BidOrleans.Grains;

/// <summary>Gives the cluster's one <see cref="Roster"/> its place and its turns.</summary>
[Reentrant, GrainType("bidorleans-roster"), CollectionAgeLimit(Hours = 24)]
internal sealed class RosterGrain(SiloEngine engine) : EngineGrain, IRosterGrain
{
    private readonly Roster roster = engine.NewRoster();

    public Task<CampaignPage> SearchAsync(CampaignQuery query) => roster.SearchAsync(query);

    public Task PostAsync(Immutable<Dictionary<string, RosterRow?>> rows) => roster.PostAsync(rows);

    public Task PostDropsAsync(Immutable<DroppedBids[]> drops) => roster.PostDropsAsync(drops);
}

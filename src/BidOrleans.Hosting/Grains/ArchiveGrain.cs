using BidOrleans.Engine.Campaigns;

namespace BidOrleans.Grains;

[StatelessWorker, Reentrant, GrainType("bidorleans-archive")]
internal sealed class ArchiveGrain(SiloEngine engine) : EngineGrain, IArchiveGrain
{
    private readonly Archive archive = engine.NewArchive();

    public Task<LogPage?> ReadLogAsync(string campaign, long incarnation, long position, long end) =>
        archive.ReadLogAsync(campaign, incarnation, position, end);

    public Task<Immutable<byte[]?>> ReadOutcomesAsync(string campaign, long incarnation, string file) =>
        archive.ReadOutcomesAsync(campaign, incarnation, file);

    public Task<long> WriteLogAsync(string campaign, long incarnation, long position, Immutable<byte[]> batch) =>
        archive.WriteLogAsync(campaign, incarnation, position, batch);
}

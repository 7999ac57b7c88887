namespace BidOrleans.Grains.Campaigns;

[StatelessWorker, Reentrant, GrainType("bidorleans-archive")]
internal sealed class ArchiveGrain(IStore store) : Grain, IArchiveGrain, IIncomingGrainCallFilter
{
    private const int PageBytes = 256 << 10;

    public static BidOrleansException AlreadyExists(string campaign) =>
        new(Refusal.Conflict, $"Campaign '{campaign}' already exists. Restore under another id, or delete it first.");

    public static BidOrleansException RestoredTwice(string campaign) =>
        new(
            Refusal.Conflict,
            $"Campaign '{campaign}' is being restored by another request. Try again when it has ended."
        );

    public Task Invoke(IIncomingGrainCallContext context) => StoreFailureFilter.InvokeAsync(context);

    public async Task<CampaignPage> ListAsync(string? cursor, int limit)
    {
        var (names, next) = await store.ListAsync(StoreLayout.Catalog, cursor, limit);
        var campaigns = new List<CampaignStatus>();
        foreach (var some in names.Chunk(16))
        {
            campaigns.AddRange(
                (
                    await Task.WhenAll(
                        some.Select(name =>
                            GrainFactory.GetGrain<ICampaignGrain>(StoreLayout.CampaignOf(name)).DescribeAsync()
                        )
                    )
                ).OfType<CampaignStatus>()
            );
        }

        return new(campaigns, next);
    }

    public async Task<LogPage?> ReadLogAsync(string campaign, long incarnation, long position)
    {
        var (merged, bytes) = (default(LogBatch), 0);
        await foreach (var entry in store.ReadAsync(StoreLayout.Folder(campaign, incarnation), position))
        {
            var batch = LogBatch.Decode(entry.Batch.Span);
            if (
                merged is not null
                && (
                    bytes + entry.Batch.Length > PageBytes
                    || batch.FirstOrdinal() != merged.Totals.Outcomes
                    || merged.Import.Id != batch.Import.Id
                )
            )
            {
                break;
            }

            merged?.Records.AddRange(batch.Records);
            (merged, bytes, position) = (
                batch with
                {
                    Records = merged?.Records ?? batch.Records,
                },
                bytes + entry.Batch.Length,
                entry.Next
            );
        }

        return merged is null ? null : new(merged.Encode(), position);
    }

    public async Task<long> WriteLogAsync(string campaign, long incarnation, long position, Immutable<byte[]> batch)
    {
        var folder = StoreLayout.Folder(campaign, incarnation);
        if (await GrainFactory.GetGrain<ICampaignGrain>(campaign).DescribeAsync() is not null)
            throw AlreadyExists(campaign);
        if (position == 0)
            await store.DeleteFolderAsync(folder);
        return await store.AppendAsync(folder, position, batch.Value) ?? throw RestoredTwice(campaign);
    }
}

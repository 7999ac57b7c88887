namespace BidOrleans.Messages;

/// <summary>Reads and writes the store on any silo, for listing, export and restore. The key is always 0.</summary>
[Alias("bidorleans.archive")]
internal interface IArchiveGrain : IGrainWithIntegerKey
{
    [Alias("list"), AnySilo]
    Task<CampaignPage> ListAsync(string? cursor, int limit);

    /// <summary>The log from a position towards an end, merged into one batch of modest size. Null if it no longer has a batch there.</summary>
    [Alias("read-log")]
    Task<LogPage?> ReadLogAsync(string campaign, long incarnation, long position, long end);

    /// <summary>One of an archive's <see cref="CampaignArchive.OutcomeFiles"/>, as its outcomes lie in memory. Null if it has been deleted.</summary>
    [Alias("read-outcomes")]
    Task<Immutable<byte[]?>> ReadOutcomesAsync(string campaign, long incarnation, string file);

    /// <summary>Appends to the log of a campaign that is being restored, and returns the next position. Position 0 clears an earlier attempt.</summary>
    [Alias("write-log")]
    Task<long> WriteLogAsync(string campaign, long incarnation, long position, Immutable<byte[]> batch);
}

[GenerateSerializer, Immutable, Alias("bidorleans.log-page")]
internal sealed record LogPage([property: Id(0)] byte[] Batch, [property: Id(1)] long Next);

/// <summary>All of a campaign but its log.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.campaign-archive")]
internal sealed record CampaignArchive(
    [property: Id(0)] CampaignState State,
    [property: Id(1)] byte[]? Snapshot = null,
    [property: Id(2)] byte[]? Checkpoint = null
)
{
    /// <summary>Where the log ends in the store that it is being read from or written to. It means nothing in another, so it is not exported.</summary>
    [Id(3), System.Text.Json.Serialization.JsonIgnore]
    public long LogEnd { get; init; }

    /// <summary>Where the log starts, likewise.</summary>
    [Id(5), System.Text.Json.Serialization.JsonIgnore]
    public long LogStart { get; init; }

    /// <summary>The files of the outcomes that it remembers, where its log no longer holds them all.</summary>
    [Id(4), System.Text.Json.Serialization.JsonIgnore]
    public string[] OutcomeFiles { get; init; } = [];

    /// <summary>Its <c>Books</c> at the end of the log. They are exported in the last batch.</summary>
    [Id(6), System.Text.Json.Serialization.JsonIgnore]
    public byte[] Books { get; init; } = [];
}

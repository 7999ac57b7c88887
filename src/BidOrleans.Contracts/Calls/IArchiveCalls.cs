namespace BidOrleans.Messages;

/// <summary>Reads and writes the store on any silo, for export and restore.</summary>
[Alias("bidorleans.archive")]
internal interface IArchiveCalls
{
    /// <summary>
    /// The log from a position towards an end, merged into one batch of modest size. Null if it no longer has a batch
    /// there.
    /// </summary>
    [Alias("read-log")]
    Task<LogPage?> ReadLogAsync(string campaign, long incarnation, long position, long end);

    /// <summary>
    /// One of an archive's <see cref="CampaignArchive.OutcomeFiles"/>, as it is stored. Null if it has
    /// been deleted.
    /// </summary>
    [Alias("read-outcomes")]
    Task<Immutable<byte[]?>> ReadOutcomesAsync(string campaign, long incarnation, string file);

    /// <summary>
    /// Appends to the log of a campaign that is being restored, and returns the next position. Position 0 clears an
    /// earlier attempt.
    /// </summary>
    [Alias("write-log")]
    Task<long> WriteLogAsync(string campaign, long incarnation, long position, Immutable<byte[]> batch);
}

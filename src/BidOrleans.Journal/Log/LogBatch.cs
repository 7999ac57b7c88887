namespace BidOrleans.Journal;

/// <summary>
/// One append to a campaign's log. Its header has the counts and the totals so far, so a commit is a single write, and
/// a list of campaigns need read only the last batch of each.
/// </summary>
[ProtoContract]
internal sealed record LogBatch
{
    /// <summary>Under the 4 MiB that every version of Azure's Append Block takes.</summary>
    public const int MaxBytes = 3 << 20;

    /// <summary>Copies are merged up to this size, since each append waits for the disk.</summary>
    private const int PageBytes = 256 << 10;

    [ProtoMember(1)]
    public Counters Counters { get; init; }

    /// <summary>What the books come to after this batch. They are checked against it.</summary>
    [ProtoMember(2)]
    public Totals Totals { get; init; }

    [ProtoMember(3)]
    public Horizons Horizons { get; init; }

    [ProtoMember(4)]
    public Waiting Waiting { get; init; }

    /// <summary>The file or the market's member that these records came from and its rows so far, or zeros.</summary>
    [ProtoMember(5)]
    public ImportProgress Import { get; init; }

    [ProtoMember(6)]
    public BookTerms Terms { get; init; } = new();

    /// <summary>In Unix milliseconds.</summary>
    [ProtoMember(7)]
    public long WrittenAt { get; init; }

    /// <summary>Bids that silos counted and did not log.</summary>
    [ProtoMember(8)]
    public BidCount[] Counts { get; init; } = [];

    /// <summary>All that is neither a bid nor a notice. Events take effect before the batch's records.</summary>
    [ProtoMember(9)]
    public BookEvent[] Events { get; init; } = [];

    /// <summary>In order of arrival.</summary>
    public List<LogRecord> Records { get; init; } = [];

    /// <summary>
    /// Outcomes whose records a restored campaign no longer has, and that it must still know as repeats.
    /// </summary>
    public KnownOutcome[] Remembered { get; init; } = [];

    /// <summary>
    /// The batch was copied from another log. Its records are there for fits and to tell repeats, and are not booked
    /// again: the last copy brings the <see cref="Books"/> whole.
    /// </summary>
    [ProtoMember(12)]
    public bool IsCopy { get; init; }

    [ProtoMember(13)]
    public Books? Books { get; init; }

    public bool IsEmpty => Records.Count == 0 && Counts.Length == 0 && Events.Length == 0;

    [ProtoMember(10)]
    internal StoredRecord[]? StoredRecords
    {
        get => StoredRecord.Of(Records);
        init => Records = StoredRecord.ToRecords(value);
    }

    [ProtoMember(11)]
    internal KnownOutcomes? StoredRemembered
    {
        get => Remembered.Length == 0 ? null : KnownOutcomes.Of(Remembered);
        init => Remembered = value?.ToArray() ?? [];
    }

    public static LogBatch Decode(ReadOnlyMemory<byte> bytes) =>
        Codec.Decode<LogBatch>(bytes, "A batch of the observation log");

    public byte[] Encode() => Codec.Encode(this);

    // The codec asks these, and leaves out what most batches lack, since a lone outcome has a batch to itself.
    public bool ShouldSerializeWaiting() => Waiting != default;

    public bool ShouldSerializeImport() => Import != default;

    public bool ShouldSerializeTerms() => Terms != BookTerms.None;

    public bool ShouldSerializeCounts() => Counts.Length > 0;

    public bool ShouldSerializeEvents() => Events.Length > 0;

    /// <summary>The same header, with nothing added.</summary>
    public LogBatch Headers() => this with { Records = [], Counts = [], Events = [], Remembered = [], Books = null };

    public LogBatch ToCopy() => this with { Events = [], Books = null, IsCopy = true };

    /// <summary>Whether a copy may stand for this batch and the next, which together take so many bytes.</summary>
    public bool CanMergeWith(LogBatch later, int bytes) => bytes <= PageBytes && Import.Id == later.Import.Id;

    /// <summary>A copy that stands for this batch and the next. It takes over this one's list.</summary>
    public LogBatch MergeWith(LogBatch later)
    {
        Records.AddRange(later.Records);
        return later.ToCopy() with
        {
            Records = Records,
            Counts = [.. Counts, .. later.Counts],
            Remembered = [.. Remembered, .. later.Remembered],
        };
    }

    /// <summary>The ordinal of the first record that overrides none.</summary>
    public long FirstOrdinal() => Counters.Outcomes - Records.Count(record => !record.Revision.Overrides);

    public long FirstLateWin() => Counters.LateWins - Records.Count(record => record.Revision.IsLateWin);
}

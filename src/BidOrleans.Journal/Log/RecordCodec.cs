namespace BidOrleans.Journal;

/// <summary>Records as the bytes of a call to a campaign.</summary>
internal static class RecordCodec
{
    private const int MaxChunkBytes = 1 << 20;

    // The most that a record and each of its features take.
    private const int RecordBytes = 200;
    private const int FeatureBytes = 16;

    /// <summary>The records as bytes, in chunks that each fit one call.</summary>
    public static IEnumerable<(byte[] Bytes, int Count)> Chunks(List<LogRecord> records)
    {
        for (var end = 0; end < records.Count; )
        {
            var first = end;
            for (var size = 0; end < records.Count && size < MaxChunkBytes; end++)
                size += RecordBytes + (FeatureBytes * records[end].Issued.Auction.Features.Length);
            yield return (Encode(end - first == records.Count ? records : records[first..end]), end - first);
        }
    }

    public static byte[] Encode(List<LogRecord> records) =>
        Codec.Encode(new Chunk { Records = StoredRecord.Of(records) });

    public static List<LogRecord> Decode(byte[] bytes) =>
        bytes.Length == 0 ? [] : StoredRecord.ToRecords(Codec.Decode<Chunk>(bytes, "A call's records").Records);

    [ProtoContract]
    private sealed class Chunk
    {
        [ProtoMember(1)]
        public StoredRecord[]? Records { get; init; }
    }
}

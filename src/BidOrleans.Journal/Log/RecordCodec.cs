using System.Runtime.InteropServices;

namespace BidOrleans.Journal;

/// <summary>Records as the bytes of a call to a campaign.</summary>
internal static class RecordCodec
{
    private const int MaxChunkBytes = 1 << 20;

    /// <summary>The most that a record takes, besides its features.</summary>
    private const int RecordBytes = 200;

    public static int MostBytesOf(in LogRecord record) =>
        RecordBytes + FeatureCodec.SizeOf(record.Issued.Auction.Features.Span);

    /// <summary>The records in lists that each fit one call.</summary>
    public static IEnumerable<List<LogRecord>> Split(List<LogRecord> records)
    {
        for (var end = 0; end < records.Count; )
        {
            var first = end;
            for (var size = 0; end < records.Count && size < MaxChunkBytes; end++)
                size += MostBytesOf(CollectionsMarshal.AsSpan(records)[end]);
            yield return end - first == records.Count ? records : records[first..end];
        }
    }

    /// <summary>The same as bytes.</summary>
    public static IEnumerable<(byte[] Bytes, int Count)> Chunks(List<LogRecord> records) =>
        Split(records).Select(some => (Encode(some), some.Count));

    public static RecordChunk ToChunk(List<LogRecord> records) =>
        new(records, static list => Encode((List<LogRecord>)list));

    public static List<LogRecord> Of(RecordChunk chunk) => chunk.Records as List<LogRecord> ?? Decode(chunk.Bytes);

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

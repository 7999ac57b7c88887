namespace BidOrleans.Messages;

/// <summary>
/// Some records of the journal on their way to a campaign. They are turned into bytes only if the call leaves the silo.
/// </summary>
[GenerateSerializer, Immutable, Alias("bidorleans.record-chunk")]
internal sealed class RecordChunk(object records, Func<object, byte[]> encode)
{
    [NonSerialized]
    private readonly object? records = records;

    [NonSerialized]
    private readonly Func<object, byte[]> encode = encode;

    [NonSerialized]
    private byte[]? bytes;

    /// <summary>Null once the chunk has crossed to another silo.</summary>
    public object? Records => records;

    [Id(0)]
    public byte[] Bytes
    {
        get => bytes ??= encode(records!);
        set => bytes = value;
    }
}

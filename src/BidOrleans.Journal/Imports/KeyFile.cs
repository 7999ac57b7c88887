namespace BidOrleans.Journal;

/// <summary>The keys of the rows that one batch of an import added, as they are stored.</summary>
[ProtoContract]
internal sealed class KeyFile
{
    [ProtoMember(1, DataFormat = DataFormat.FixedSize)]
    public ulong[] Keys { get; init; } = [];

    public static byte[] Encode(ulong[] keys) => Codec.Encode(new KeyFile { Keys = keys });

    public static ulong[] Decode(byte[] bytes) => Codec.Decode<KeyFile>(bytes, "A file of imported rows' keys").Keys;
}

namespace BidOrleans.Journal.Migrations;

internal static class OldBytesExtensions
{
    public static T? ReadIf<T>(this OldBytes old, bool isThere)
        where T : unmanaged => isThere ? old.Read<T>() : null;

    /// <summary>
    /// Makes one of today's objects from a tuple or a positional record. The codec tags the items of those 1, 2, 3 and
    /// so on, so they fill the fields that have these tags.
    /// </summary>
    public static T Into<T>(object items) => Codec.Decode<T>(Codec.Encode(items), "What an earlier release stored");
}

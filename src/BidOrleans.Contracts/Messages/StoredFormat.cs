namespace BidOrleans.Messages;

internal static class StoredFormat
{
    /// <summary>The one version of stores, exports and models, and of the bytes that go between processes.</summary>
    public const byte Current = 6;
}

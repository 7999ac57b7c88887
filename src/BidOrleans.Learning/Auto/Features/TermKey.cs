namespace BidOrleans.Learning.Auto.Features;

/// <summary>What a row of weights stands for.</summary>
internal enum TermKind : uint
{
    /// <summary>A number's slope.</summary>
    Slope,

    /// <summary>That a number which is sometimes missing is there.</summary>
    Presence,

    /// <summary>A stretch of a number's range, which lets its effect bend.</summary>
    Band,

    Category,
}

/// <summary>
/// A term's key is a field's hash over a category's. The terms of a number take small integers in place of a category,
/// and the floor and the value take small integers in place of a field. Stored models depend on these.
/// </summary>
internal static class TermKey
{
    public const uint FloorField = 1;
    public const uint ValueField = 2;
    public const int MaxBands = 64;

    private const uint FirstCategory = (uint)TermKind.Band + MaxBands;

    public static ulong Of(uint field, TermKind kind, int band = 0) => ((ulong)field << 32) | ((uint)kind + (uint)band);

    /// <summary>A floor as a category: sellers reuse a few floors, and competitors' bids pile up around each.</summary>
    public static ulong OfFloor(double floor)
    {
        var hash = new SeededRandom(BitConverter.DoubleToUInt64Bits(floor)).NextBits();
        return ((ulong)FloorField << 32) | Math.Max(FirstCategory, (uint)hash);
    }

    public static uint Field(ulong key) => (uint)(key >> 32);

    public static TermKind Kind(ulong key) =>
        (uint)key switch
        {
            >= FirstCategory => TermKind.Category,
            >= (uint)TermKind.Band => TermKind.Band,
            _ => (TermKind)(uint)key,
        };

    /// <summary>The rows of one field and kind form a group, which shares a prior.</summary>
    public static ulong Group(ulong key) => Of(Field(key), Kind(key));

    public static TermKind KindOfGroup(ulong group) => (TermKind)(uint)group;
}

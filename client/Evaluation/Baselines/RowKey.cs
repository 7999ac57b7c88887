using BidOrleans.Learning.Auto.Features;

namespace BidOrleans.Evaluation.Baselines;

/// <summary>What a row of a <see cref="Vocabulary"/> stands for.</summary>
internal enum RowKind : uint
{
    /// <summary>A number, standardised.</summary>
    Plain = 0,

    /// <summary>A number, standardised after a logarithm if it is skewed.</summary>
    Curved = 1,

    /// <summary>A category, or the presence of a number that is sometimes missing.</summary>
    Category = 2,

    /// <summary>The octile of a number.</summary>
    Octile = 3,
}

/// <summary>
/// A row's key is a field's hash over a category's. The rows that stand for a number take small integers in place of
/// a category, and the bias, the floor and the value take small integers in place of a field.
/// </summary>
internal static class RowKey
{
    public const uint BiasField = 0;
    public const uint FloorField = 1;
    public const uint ValueField = 2;
    public const int Octiles = NumberScale.Octiles;

    public static ulong Of(uint field, RowKind kind, int offset = 0) =>
        ((ulong)field << 32) | ((uint)kind + (uint)offset);

    /// <summary>A floor as a category: sellers reuse a few floors, and competitors' bids pile up around each.</summary>
    public static ulong OfFloor(double floor)
    {
        var bits = (ulong)BitConverter.DoubleToInt64Bits(floor);
        return ((ulong)FloorField << 32) | (uint)(((bits ^ (bits >> 29)) * 0x9E3779B97F4A7C15) >> 32) | 16;
    }

    public static uint Field(ulong key) => (uint)(key >> 32);

    public static RowKind Kind(ulong key) =>
        (uint)key switch
        {
            < (uint)RowKind.Octile => (RowKind)(uint)key,
            < (uint)RowKind.Octile + Octiles => RowKind.Octile,
            _ => RowKind.Category,
        };
}

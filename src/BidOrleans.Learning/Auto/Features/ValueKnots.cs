namespace BidOrleans.Learning.Auto.Features;

/// <summary>
/// The terms by which the price can follow the value in any shape. They are knots at fixed ratios, so they need no
/// scale. Each buyer has fields of its own, and so learns by itself whether its values matter.
/// </summary>
internal static class ValueKnots
{
    public const int MaxTerms = 3;

    /// <summary>How many buyers can have knots.</summary>
    public const int MaxBuyers = 256;

    private const uint FirstField = 16;
    private const int FieldsPerBuyer = 2;

    /// <summary>Added to a knot's number, which may be negative, to make it a category.</summary>
    private const int MiddleCategory = 1 << 20;

    // Broad knots are 40% apart, and fine ones 10%.
    private static readonly double BroadPerLog = 1 / Math.Log(1.4);
    private static readonly double FinePerLog = 1 / Math.Log(1.1);

    public static bool Has(uint field) => field - FirstField < FieldsPerBuyer * MaxBuyers;

    public static bool IsFine(uint field) => (field - FirstField) % FieldsPerBuyer == 1;

    public static uint BroadField(int buyerIndex) => FirstField + (uint)(FieldsPerBuyer * buyerIndex);

    public static uint FineField(int buyerIndex) => BroadField(buyerIndex) + 1;

    /// <summary>The key of some broad knot, which shares its prior with the buyer's other broad knots.</summary>
    public static ulong AnyBroad(int buyerIndex) => KeyOf(BroadField(buyerIndex), 0);

    /// <summary>
    /// A value counts toward the broad knots on either side of it, and toward one fine band. Returns the count of
    /// terms.
    /// </summary>
    public static int Encode(double logValue, int buyerIndex, Span<Term> terms)
    {
        var position = logValue * BroadPerLog;
        var knot = Math.Floor(position);
        var toNext = (float)(position - knot);
        terms[0] = new(KeyOf(BroadField(buyerIndex), knot), 0, 1 - toNext);
        terms[1] = new(KeyOf(BroadField(buyerIndex), knot + 1), 0, toNext);
        terms[2] = new(KeyOf(FineField(buyerIndex), Math.Floor(logValue * FinePerLog)), 0, 1);
        return MaxTerms;
    }

    private static ulong KeyOf(uint field, double knot) => ((ulong)field << 32) | (uint)(MiddleCategory + (int)knot);
}

using BidOrleans.Learning.Auto.Features;
using BidOrleans.Learning.Numerics;

namespace BidOrleans.Evaluation.Baselines;

/// <summary>A row of weights that an auction switches on, and by how much.</summary>
internal readonly record struct RowTerm(int Row, float Amount);

/// <summary>
/// A fixed map from features to rows of weights. Row 0 is the bias, then come two rows for each number, and then
/// the categories. A value that has no row adds nothing.
/// </summary>
internal sealed class Vocabulary(ulong[] keys, NumberScale[] scales)
{
    private readonly KeyIndex index = new(keys);

    public ulong[] Keys => keys;

    public NumberScale[] Scales => scales;

    /// <summary>The most terms that an auction can give.</summary>
    public static int MaxTerms(int features) => (4 * features) + 10;

    /// <summary>
    /// Fills <paramref name="terms"/> and returns their count. Each category with no row is shown to
    /// <paramref name="unseen"/>.
    /// </summary>
    public int Encode(in Auction auction, Span<RowTerm> terms, Action<ulong>? unseen = null)
    {
        terms[0] = new(0, 1);
        var count = AddNumber(RowKey.ValueField, auction.Value, terms, 1, unseen);
        count = AddCategory(RowKey.OfFloor(auction.Floor), terms, count, unseen);
        if (auction.Floor > 0)
            count = AddNumber(RowKey.FloorField, auction.Floor, terms, count, unseen);
        foreach (var feature in auction.Features.Span)
        {
            count = feature.IsNumeric
                ? AddNumber(feature.Field, feature.Number, terms, count, unseen)
                : AddCategory(feature.Key, terms, count, unseen);
        }

        return count;
    }

    private int AddNumber(uint field, double number, Span<RowTerm> terms, int count, Action<ulong>? unseen)
    {
        var row = index.Find(RowKey.Of(field, RowKind.Plain));
        if (row <= 0)
            return count;
        ref readonly var scale = ref scales[(row - 1) / 2];
        terms[count++] = new(row, scale.Plain(number));
        terms[count++] = new(row + 1, scale.Curved(number));
        if (scale.Presence < 1)
            count = AddCategory(RowKey.Of(field, RowKind.Category), terms, count, unseen);
        return AddCategory(RowKey.Of(field, RowKind.Octile, scale.Octile(number)), terms, count, unseen);
    }

    private int AddCategory(ulong key, Span<RowTerm> terms, int count, Action<ulong>? unseen)
    {
        var row = index.Find(key);
        if (row >= 0)
            terms[count++] = new(row, 1);
        else
            unseen?.Invoke(key);
        return count;
    }
}

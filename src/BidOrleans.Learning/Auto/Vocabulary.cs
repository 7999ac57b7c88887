using System.Runtime.InteropServices;
using BidOrleans.Learning.Numerics;

namespace BidOrleans.Learning.Auto;

/// <summary>A row of weights that an auction switches on, and by how much.</summary>
internal readonly record struct Term(int Row, float Amount);

/// <summary>
/// Maps raw features to rows of weights. Row 0 is the bias, then come two rows for each number, then the categories.
/// A value that is unseen, or too rare to have a row, adds nothing.
/// </summary>
internal sealed class Vocabulary(ulong[] keys, NumberScale[] scales)
{
    public const int MaxRows = 8192;
    private const int MaxNumbers = 1024;
    private const int MinCount = 2;

    private readonly KeyIndex index = new(keys);

    public ulong[] Keys => index.Keys;

    public int Count => Keys.Length;

    /// <summary>The most terms that an auction can give.</summary>
    public static int MaxTerms(int features) => (4 * features) + 10;

    public static Vocabulary Learn(ReadOnlySpan<Observation> observations)
    {
        var numbers = new Dictionary<uint, List<double>>();
        void Note(uint field, double number)
        {
            if (numbers.Count < 8 * MaxNumbers || numbers.ContainsKey(field))
                (CollectionsMarshal.GetValueRefOrAddDefault(numbers, field, out _) ??= []).Add(number);
        }

        foreach (ref readonly var observation in observations)
        {
            Note(RowKey.ValueField, observation.Auction.Value);
            if (observation.Auction.Floor > 0)
                Note(RowKey.FloorField, observation.Auction.Floor);
            foreach (var feature in observation.Auction.Features.Span)
            {
                if (feature.IsNumeric)
                    Note(feature.Field, feature.Number);
            }
        }

        var auctions = observations.Length;
        var fields = numbers.OrderByDescending(field => field.Value.Count).Take(MaxNumbers).ToArray();
        return new Vocabulary(
            [
                RowKey.Of(RowKey.BiasField, RowKind.Plain),
                .. fields.SelectMany(f => (ulong[])[RowKey.Of(f.Key, RowKind.Plain), RowKey.Of(f.Key, RowKind.Curved)]),
            ],
            [
                .. fields.Select(f =>
                    NumberScale.Learn(f.Value, auctions, f.Key is RowKey.ValueField or RowKey.FloorField)
                ),
            ]
        ).Extend(observations);
    }

    public static Vocabulary Read(BinaryReader reader) =>
        new(reader.ReadArray<ulong>(), reader.ReadArray<NumberScale>());

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(Keys);
        writer.WriteArray(scales);
    }

    public int Find(ulong key) => index.Find(key);

    public ref readonly NumberScale ScaleOf(int row) => ref scales[(row - 1) / 2];

    /// <summary>Gives the commonest new categories the rows that are left. Existing rows keep their places.</summary>
    public Vocabulary Extend(ReadOnlySpan<Observation> observations)
    {
        if (Count == MaxRows)
            return this;
        var unseen = new Dictionary<ulong, int>();
        var terms = new Term[MaxTerms(Limits.MaxFeatures)];
        foreach (ref readonly var observation in observations)
            Encode(observation.Auction, terms, unseen);
        return new(
            [
                .. Keys,
                .. unseen
                    .Where(c => c.Value >= MinCount)
                    .OrderByDescending(c => c.Value)
                    .Take(MaxRows - Count)
                    .Select(c => c.Key),
            ],
            scales
        );
    }

    /// <summary>Fills <paramref name="terms"/> and returns their count. Categories with no row are tallied in <paramref name="unseen"/>.</summary>
    public int Encode(in Auction auction, Span<Term> terms, Dictionary<ulong, int>? unseen = null)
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

    private int AddNumber(uint field, double number, Span<Term> terms, int count, Dictionary<ulong, int>? unseen)
    {
        var row = index.Find(RowKey.Of(field, RowKind.Plain));
        if (row <= 0)
            return count;
        ref readonly var scale = ref ScaleOf(row);
        terms[count++] = new(row, scale.Plain(number));
        terms[count++] = new(row + 1, scale.Curved(number));
        if (scale.Presence < 1)
            count = AddCategory(RowKey.Of(field, RowKind.Category), terms, count, unseen);
        return AddCategory(RowKey.Of(field, RowKind.Octile, scale.Octile(number)), terms, count, unseen);
    }

    private int AddCategory(ulong key, Span<Term> terms, int count, Dictionary<ulong, int>? unseen)
    {
        var row = index.Find(key);
        if (row >= 0)
            terms[count++] = new(row, 1);
        else if (unseen is { Count: < 1 << 18 } || unseen?.ContainsKey(key) == true)
            CollectionsMarshal.GetValueRefOrAddDefault(unseen, key, out _)++;
        return count;
    }
}

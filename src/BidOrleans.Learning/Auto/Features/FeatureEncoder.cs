using System.Runtime.CompilerServices;
using BidOrleans.Learning.Numerics;

namespace BidOrleans.Learning.Auto.Features;

/// <summary>Turns an auction into terms. It is immutable, and knows the scale of each numeric field.</summary>
/// <param name="unit">A typical price. All is computed in it, so the user's unit does not matter.</param>
/// <param name="fields">The numeric fields, the value first.</param>
[ProtoContract(SkipConstructor = true)]
internal sealed class FeatureEncoder(double unit, NumberField[] fields)
{
    public const int MaxFields = 1024;

    /// <summary>The knots of the value's bands are a factor of four apart.</summary>
    private static readonly double BandsPerLog = 1 / Math.Log(4);

    private KeyIndex index = IndexOf(fields);

    [ProtoMember(1)]
    public double Unit { get; } = unit;

    [ProtoMember(2)]
    public NumberField[] Fields { get; } = fields;

    /// <summary>How many of the <see cref="CommonNumbers"/> are in use.</summary>
    public int CommonCount { get; private set; } = fields.Count(field => field.Slot >= 0);

    /// <summary>The most terms that an auction with this many features can give.</summary>
    public static int MaxTerms(int features) => (3 * features) + 7 + ValueKnots.MaxTerms;

    [ProtoAfterDeserialization]
    public void Restore()
    {
        StoredModel.Require(Unit > 0 && double.IsFinite(Unit) && Fields is { Length: > 0 and <= MaxFields }, "encoder");
        index = IndexOf(Fields);
        CommonCount = Fields.Count(field => field.Slot >= 0);
        StoredModel.Require(
            CommonCount <= CommonNumbers.Count
                && Array.TrueForAll(Fields, field => field.Slot < CommonCount && field.Scale.IsSound),
            "numeric fields"
        );
    }

    public int Find(uint field) => index.Find(field);

    public float InUnits(double price) => (float)double.MinNative(price / Unit, 1e30);

    /// <summary>
    /// Fills <paramref name="terms"/> and returns their count. The value is that of the buyer at
    /// <paramref name="buyerIndex"/>. A number whose field has no scale yet adds nothing.
    /// </summary>
    public int Encode(in Auction auction, int buyerIndex, Span<Term> terms, out CommonNumbers common)
    {
        common = default;
        var logValue = Math.Log(double.MaxNative(auction.Value, double.Epsilon));
        var count = buyerIndex == 0 ? EncodeTrend(auction.Value, logValue, terms, ref common) : 0;
        if (buyerIndex != PriceModel.UnknownBuyer)
            count += ValueKnots.Encode(logValue, buyerIndex, terms[count..]);
        if (auction.Floor > 0)
        {
            terms[count++] = new(TermKey.OfFloor(auction.Floor));
            count += EncodeNumber(TermKey.FloorField, auction.Floor, terms[count..], ref common);
        }

        foreach (var feature in auction.Features.Span)
        {
            if (feature.IsNumeric)
                count += EncodeNumber(feature.Field, feature.Number, terms[count..], ref common);
            else
                terms[count++] = new(feature.Key);
        }

        return count;
    }

    private static KeyIndex IndexOf(NumberField[] fields) => new([.. fields.Select(field => (ulong)field.Field)]);

    /// <summary>
    /// The value as a number with a slope. The weights that all auctions share have room for one buyer's only.
    /// </summary>
    private int EncodeTrend(double value, double logValue, Span<Term> terms, ref CommonNumbers common)
    {
        var standardised = Fields[0].Scale.Curved(value);
        common.Curved[0] = standardised;
        terms[0] = new(TermKey.Of(TermKey.ValueField, TermKind.Slope), 0, standardised);
        var (band, toNext) = BandOf(logValue);
        terms[1] = new(TermKey.Of(TermKey.ValueField, TermKind.Band, band), 0, 1 - toNext);
        terms[2] = new(TermKey.Of(TermKey.ValueField, TermKind.Band, band + 1), 0, toNext);
        return 3;
    }

    /// <summary>A value counts toward the knots on either side of it, so the trend can bend but not jump.</summary>
    private (int Band, float ToNext) BandOf(double logValue)
    {
        const int Middle = TermKey.MaxBands / 2;
        var bands = (logValue - Fields[0].Scale.CurvedMean) * BandsPerLog;
        var position = double.ClampNative(Middle + bands, 0, TermKey.MaxBands - 2);
        return ((int)position, (float)(position - (int)position));
    }

    private int EncodeNumber(uint name, double number, Span<Term> terms, ref CommonNumbers common)
    {
        var at = index.Find(name);
        if (at < 0)
            return 0;
        ref readonly var field = ref Fields[at];
        var slope = new Term(TermKey.Of(name, TermKind.Slope), field.Scale.Plain(number), field.Scale.Curved(number));
        if (field.Slot >= 0)
        {
            common.Plain[field.Slot] = slope.Plain;
            common.Curved[field.Slot] = slope.Curved;
        }

        terms[0] = slope;
        terms[1] = new(TermKey.Of(name, TermKind.Band, field.Scale.Octile(number)));
        if (field.Scale.Presence == 1)
            return 2;
        terms[2] = new(TermKey.Of(name, TermKind.Presence));
        return 3;
    }
}

/// <summary>A numeric field.</summary>
[ProtoContract]
internal struct NumberField
{
    [ProtoMember(1)]
    public uint Field;

    /// <summary>Its place among the <see cref="CommonNumbers"/>, or -1.</summary>
    [ProtoMember(2)]
    public int Slot;

    [ProtoMember(3)]
    public NumberScale Scale;
}

/// <summary>
/// The standardised numbers that most auctions have, whose slopes are learned jointly. The first is the value.
/// </summary>
internal struct CommonNumbers
{
    public const int Count = 15;

    public Slots Plain;
    public Slots Curved;

    [InlineArray(Count)]
    public struct Slots
    {
        private float first;
    }
}

using System.Runtime.InteropServices;

namespace BidOrleans.Learning.Auto.Features;

/// <summary>
/// Learns the scales of numeric fields from the outcomes in which they first appear, and again when they outgrow them.
/// </summary>
internal static class NumberSurvey
{
    /// <summary>
    /// A field that this share of auctions has gets a place among the <see cref="CommonNumbers"/>, while there is one.
    /// </summary>
    private const double CommonPresence = 0.3;

    /// <summary>A scale is replaced only on the evidence of this many numbers.</summary>
    private const int FewestNumbers = 16;

    // How many outcomes are sampled to learn the first scales, and to look for new fields after that.
    private const int FirstSample = 4096;
    private const int LaterSample = 512;

    public static FeatureEncoder Initialize(ReadOnlySpan<Observation> outcomes) =>
        Extend(new(TypicalPrice(outcomes), [ValueField(outcomes)]), outcomes, FirstSample, rescaled: []);

    /// <summary>
    /// The encoder with a scale for each new field, and a new one for each field that is added to
    /// <paramref name="rescaled"/>.
    /// </summary>
    public static FeatureEncoder Extend(
        FeatureEncoder encoder,
        ReadOnlySpan<Observation> outcomes,
        List<uint> rescaled
    ) => Extend(encoder, outcomes, LaterSample, rescaled);

    /// <summary>The scale of the first buyer's values, which are the only ones to be given a slope.</summary>
    private static NumberField ValueField(ReadOnlySpan<Observation> outcomes)
    {
        var values = new List<double>();
        for (var i = 0; i < outcomes.Length; i += 1 + (outcomes.Length / FirstSample))
        {
            if (outcomes[i].Member == outcomes[0].Member)
                values.Add(outcomes[i].Auction.Value);
        }

        return new() { Field = TermKey.ValueField, Scale = NumberScale.Learn(values, values.Count, isPrice: true) };
    }

    private static FeatureEncoder Extend(
        FeatureEncoder encoder,
        ReadOnlySpan<Observation> outcomes,
        int sample,
        List<uint> rescaled
    )
    {
        var stride = 1 + (outcomes.Length / sample);
        var sampled = (outcomes.Length + stride - 1) / stride;
        List<NumberField> fields = [.. encoder.Fields];
        var slots = encoder.CommonCount;
        var numbersByField = Collect(outcomes, stride);
        foreach (var (name, numbers) in numbersByField.OrderByDescending(field => field.Value.Count))
        {
            var at = encoder.Find(name);
            var isNew = at < 0 && fields.Count < FeatureEncoder.MaxFields;
            if (!isNew && !(at >= 0 && HasOutgrown(fields[at], numbers)))
                continue;
            var scale = NumberScale.Learn(numbers, sampled, isPrice: name == TermKey.FloorField);
            if (isNew)
            {
                var isCommon = scale.Presence >= CommonPresence && slots < CommonNumbers.Count;
                fields.Add(
                    new()
                    {
                        Field = name,
                        Slot = isCommon ? slots++ : -1,
                        Scale = scale,
                    }
                );
            }
            else
            {
                fields[at] = fields[at] with { Scale = scale };
                rescaled.Add(name);
            }
        }

        return fields.Count == encoder.Fields.Length && rescaled.Count == 0 ? encoder : new(encoder.Unit, [.. fields]);
    }

    /// <summary>The median price, for which our bid stands in where none was reported.</summary>
    private static double TypicalPrice(ReadOnlySpan<Observation> outcomes)
    {
        var prices = new List<double>();
        foreach (ref readonly var outcome in outcomes)
        {
            var price = outcome.IsExact ? Math.Min(outcome.Price, outcome.Auction.Value) : outcome.Bid;
            if (price > 0)
                prices.Add(price);
        }

        prices.Sort();
        return Math.Max(1e-100, prices.Count > 0 ? prices[prices.Count / 2] : outcomes[^1].Auction.Value);
    }

    /// <summary>The value's band follows it anywhere, so its scale is kept.</summary>
    private static bool HasOutgrown(NumberField field, List<double> numbers) =>
        field.Field != TermKey.ValueField
        && numbers.Count >= FewestNumbers
        && 2 * numbers.Count(number => !field.Scale.Covers(number)) > numbers.Count;

    /// <summary>Each field's numbers. The value comes first, and no field has more than it.</summary>
    public static Dictionary<uint, List<double>> Collect(ReadOnlySpan<Observation> outcomes, int stride)
    {
        var numbers = new Dictionary<uint, List<double>>();
        for (var i = 0; i < outcomes.Length; i += stride)
        {
            var auction = outcomes[i].Auction;
            Note(TermKey.ValueField, auction.Value);
            if (auction.Floor > 0)
                Note(TermKey.FloorField, auction.Floor);
            foreach (var feature in auction.Features.Span)
            {
                if (feature.IsNumeric)
                    Note(feature.Field, feature.Number);
            }
        }

        return numbers;

        void Note(uint field, double number)
        {
            if (numbers.Count >= 8 * FeatureEncoder.MaxFields && !numbers.ContainsKey(field))
                return;
            var seen = CollectionsMarshal.GetValueRefOrAddDefault(numbers, field, out _) ??= [];

            // An auction may repeat a field's name.
            if (field == TermKey.ValueField || seen.Count < numbers[TermKey.ValueField].Count)
                seen.Add(number);
        }
    }
}

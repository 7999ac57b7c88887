namespace BidOrleans.Engine.Warnings;

/// <summary>Notices when live bids have lost a feature that the model leans on, and have others in its place.</summary>
internal static class FeatureMismatch
{
    private const int FewestBids = 100;
    private const double Usual = 0.5;
    private const double Absent = 0.02;

    public static string KindOf(bool isNumeric) => isNumeric ? "number" : "category";

    public static string NameOf(uint field, string[] names) =>
        Array.Find(names, name => Feature.Hash(name) == field) ?? $"#{field:x8}";

    /// <summary>One feature that is missing is no fault by itself, since some inventory never has it.</summary>
    public static string? Find(CampaignFacts facts)
    {
        var (live, learned, names) = (facts.Recent, facts.Features, facts.State.FeatureNames);
        if (live.FieldSamples < FewestBids)
            return null;
        var usual = learned.Where(feature => feature.Share >= Usual).ToList();
        var missing = usual.FindAll(feature =>
            live.Fields.GetValueOrDefault(KeyOf(feature)) < Absent * live.FieldSamples
        );
        var unknown = live
            .Fields.Where(pair =>
                pair.Value >= Usual * live.FieldSamples && !usual.Exists(feature => KeyOf(feature) == pair.Key)
            )
            .ToList();
        if (missing.Count == 0 || (unknown.Count == 0 && 2 * missing.Count <= usual.Count))
            return null;

        var lacked = string.Join(", ", missing.Take(5).Select(feature => $"the {feature.Kind} '{feature.Name}'"));
        var others = string.Join(
            ", ",
            unknown.Take(5).Select(pair => $"the {KindOf(pair.Key.IsNumeric)} '{NameOf(pair.Key.Field, names)}'")
        );
        var instead = unknown.Count == 0 ? "" : $" They have {others} instead.";
        return $"Live bids lack features that the campaign has learned: {lacked}.{instead} Send each under the name and as the kind that it was learned with; a string is a category.";
    }

    private static (uint Field, bool IsNumeric) KeyOf(LearnedFeature feature) =>
        (feature.Field, feature.Kind == KindOf(isNumeric: true));
}

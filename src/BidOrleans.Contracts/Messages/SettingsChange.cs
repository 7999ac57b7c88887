namespace BidOrleans.Messages;

/// <summary>A campaign's settings as they were read.</summary>
/// <param name="Settings">The settings.</param>
/// <param name="ETag">Its <see cref="CampaignState.ETag"/>. A change that names an older one is refused.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.tagged-settings")]
internal sealed record TaggedSettings([property: Id(0)] CampaignSettings Settings, [property: Id(1)] long ETag);

/// <summary>The settings that a caller wants for a campaign.</summary>
/// <param name="Settings">All of them.</param>
/// <param name="Named">
/// Those that the caller gave in so many words, as a value or as a null, such as <c>budget.total</c>.
/// </param>
/// <param name="IsReplacement">Whether the rest went back to their defaults, and were not kept.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.settings-change")]
internal sealed record SettingsChange(
    [property: Id(0)] CampaignSettings Settings,
    [property: Id(1)] string[] Named,
    [property: Id(2)] bool IsReplacement
)
{
    public const string Unit = "cpm";

    /// <summary>The unit was named as a null, which says nothing of what the prices are for.</summary>
    [Id(3)]
    public bool RemovesUnit { get; init; }

    /// <summary>In .NET a null looks the same as a setting that was left out, so only the unit can be named.</summary>
    public static SettingsChange Of(CampaignSettings settings, bool isReplacement) =>
        new(settings, settings.NamesUnit ? [Unit] : [], isReplacement);
}

namespace BidOrleans.Engine.Campaigns;

/// <summary>Refuses a change of settings that could cost money or learning without its maker meaning it to.</summary>
internal static class SettingsRules
{
    /// <summary>
    /// What a replacement must name in order to remove. Each gives null where it is at its default. A group stands for
    /// all that is in it.
    /// </summary>
    private static readonly (string Field, Func<CampaignSettings, object?> Of)[] Guarded =
    [
        ("budget", settings => settings.Budget),
        ("budget.total", settings => settings.Budget?.Total),
        ("budget.daily", settings => settings.Budget?.Daily),
        ("budget.start", settings => settings.Budget?.Start),
        ("budget.end", settings => settings.Budget?.End),
        ("budget.timeZone", settings => settings.Budget?.TimeZone is not "UTC" and var zone ? zone : null),
        ("maxBid", settings => settings.MaxBid),
        ("targetReturn", settings => settings.TargetReturn),
        ("holdout", settings => settings.Holdout),
        ("holdout.factor", settings => settings.Holdout?.Factor),
        (SettingsChange.Unit, settings => settings.Cpm ? true : null),
    ];

    /// <summary>Throws unless the change may be made. <paramref name="state"/> is null for a new campaign.</summary>
    public static void Check(string campaign, CampaignState? state, SettingsChange change)
    {
        if (state?.Settings.FixedFieldChangedBy(change.Settings) is { } field)
        {
            throw Conflict(
                field,
                $"Changing {field} would void what campaign '{campaign}' has learned. Delete it first, or use another id."
            );
        }

        if (state is not null && change.IsReplacement && LeftOut(state.Settings, change) is [var first, ..] lost)
        {
            throw Conflict(
                first,
                $"Campaign '{campaign}' exists, and replacing its settings would remove what was left out: {string.Join(", ", lost)}. To change some settings and keep the rest, use PATCH, 'campaign set' or UpdateCampaignAsync. To remove a setting, set it to null there."
            );
        }

        if (change.Settings.Budget?.HasLimit == true && !IsUnitStated(state, change))
        {
            throw Conflict(
                SettingsChange.Unit,
                "A budget needs the unit of the prices. Set cpm to true (--cpm) if they are for a thousand impressions, as they are over OpenRTB, or to false (--no-cpm) if they are for one."
            );
        }
    }

    /// <summary>Whether the campaign's unit is known once the change is made.</summary>
    public static bool IsUnitStated(CampaignState? state, SettingsChange change) =>
        change.Named.Contains(SettingsChange.Unit)
            ? !change.RemovesUnit
            : state is { HasStatedUnit: true } or { Settings.Cpm: true } or { Settings.Budget.HasLimit: true };

    private static string[] LeftOut(CampaignSettings before, SettingsChange change)
    {
        var removed = Guarded
            .Where(setting => setting.Of(before) is not null && setting.Of(change.Settings) is null)
            .Select(setting => setting.Field)
            .ToList();
        var outermost = removed.Where(field => field.Split('.') is not [var group, _] || !removed.Contains(group));
        return [.. outermost.Except(change.Named)];
    }

    private static BidOrleansException Conflict(string field, string message) =>
        new(Refusal.Conflict, message) { Field = field };
}

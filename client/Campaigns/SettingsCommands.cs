using System.Text.Json;
using System.Text.Json.Nodes;

namespace BidOrleans.Cli.Campaigns;

/// <summary>
/// <c>campaign create</c>, which replaces every setting, and <c>campaign set</c>, which changes those that it is given.
/// </summary>
internal static class SettingsCommands
{
    public static Command Create()
    {
        var flags = new CampaignFlags();
        var command = new ExampleCommand(
            "create",
            "Create a campaign, or replace all its settings if that removes no limit. To change only some, use 'campaign set'.",
            "campaign create spring-sale --cpm --budget-daily 100"
        );
        return CampaignCommand.OnOne(command.With(flags.All), async call =>
        {
            var given = flags.ToPatch(call.Given, unset: []);
            if (given["holdout"] is JsonObject holdout && !holdout.ContainsKey("share"))
                throw new UsageException("--holdout-factor needs --holdout-share.");
            var settings = given.Deserialize<CampaignSettings>(JsonSerializerOptions.Web)!;
            CampaignChecks.Check(settings);
            var before = (await call.Api.FindAsync(call.Id, call.Cancellation))?.Settings;
            await call.ShowAsync(HttpMethod.Put, body: GatewayApi.Body(given));
            foreach (var reset in before is null ? [] : Resets(before, settings, given))
            {
                await Console.Error.WriteLineAsync(
                    $"warning: {reset}. To change one setting and keep the rest, use 'campaign set'."
                );
            }
        });
    }

    public static Command Set()
    {
        var flags = new CampaignFlags();
        var unset = Flags.OneOf(Flags.Texts("--unset", "SETTING", "Put a setting back to its default."), flags.Names);
        var command = new ExampleCommand(
            "set",
            "Change some of a campaign's settings, and keep the rest.",
            "campaign set spring-sale --market display --unset fallback-factor"
        );
        return CampaignCommand.OnOne(command.With([.. flags.All, unset]), call =>
        {
            var patch = flags.ToPatch(call.Given, call.Given.GetValue(unset) ?? []);
            return patch.Count == 0
                ? throw new UsageException("Give at least one setting to change. See --help.")
                : call.ShowAsync(HttpMethod.Patch, body: GatewayApi.Body(patch));
        });
    }

    /// <summary>The settings that changed although no flag named them.</summary>
    private static IEnumerable<string> Resets(CampaignSettings before, CampaignSettings after, JsonObject given)
    {
        var now = JsonSerializer.SerializeToNode(after, JsonSerializerOptions.Web)!;
        foreach (var (field, value) in JsonSerializer.SerializeToNode(before, JsonSerializerOptions.Web)!.AsObject())
        {
            if (!given.ContainsKey(field) && !JsonNode.DeepEquals(value, now[field]))
                yield return $"{field} was reset from {Show(value)} to {Show(now[field])}";
            if (value is not JsonObject group || given[field] is not JsonObject named)
                continue;
            foreach (var (part, was) in group.Where(pair => !named.ContainsKey(pair.Key)))
            {
                if (!JsonNode.DeepEquals(was, now[field]![part]))
                    yield return $"{field}.{part} was reset from {Show(was)} to {Show(now[field]![part])}";
            }
        }
    }

    private static string Show(JsonNode? setting) => setting?.ToJsonString() ?? "none";
}

using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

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
            var before = await call.Api.FindAsync(call.Id, call.Cancellation);
            var after = await PutAsync(call, given);
            foreach (var reset in before is null ? [] : Resets(SettingsOf(before), SettingsOf(after), given))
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

    /// <summary>The gateway applies and checks the settings. An error names the flag in place of the field.</summary>
    private static async Task<CampaignStatus> PutAsync(CampaignCall call, JsonObject settings)
    {
        try
        {
            return await call.ShowAsync(HttpMethod.Put, body: GatewayApi.Body(settings));
        }
        catch (UsageException refusal) when (refusal is { Status: HttpStatusCode.BadRequest, Field: { } field })
        {
            throw new UsageException(Regex.Replace(refusal.Message, $"^{Regex.Escape(field)}", Flags.Named(field)));
        }
    }

    private static JsonNode SettingsOf(CampaignStatus campaign) =>
        JsonSerializer.SerializeToNode(campaign.Settings, JsonSerializerOptions.Web)!;

    /// <summary>The settings that changed although no flag named them.</summary>
    private static IEnumerable<string> Resets(JsonNode before, JsonNode? after, JsonObject given) =>
        before
            .AsObject()
            .SelectMany(was =>
                given[was.Key] switch
                {
                    JsonObject group when was.Value is not null => Resets(was.Value, after?[was.Key], group)
                        .Select(reset => $"{was.Key}.{reset}"),
                    null when !JsonNode.DeepEquals(was.Value, after?[was.Key]) =>
                    [
                        $"{was.Key} was reset from {Show(was.Value)} to {Show(after?[was.Key])}",
                    ],
                    _ => [],
                }
            );

    private static string Show(JsonNode? setting) => setting?.ToJsonString() ?? "none";
}

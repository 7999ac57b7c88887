namespace BidOrleans.Cli.Campaigns;

internal static class CampaignCommand
{
    public static readonly GatewayFlags Gateway = new();
    public static readonly Option<bool> Json = Flags.Switch("--json", "Print the result as JSON.");

    public static Command Create() =>
        new ExampleCommand(
            "campaign",
            "Manage the campaigns of a running gateway.",
            "campaign create spring-sale --cpm --budget-daily 1500",
            "campaign list"
        )
        {
            SettingsCommands.Create(),
            SettingsCommands.Set(),
            OnOne(new("show", "Show where a campaign stands.", "campaign show spring-sale"), call =>
                call.ShowAsync(HttpMethod.Get)
            ),
            ListCommand.Create(),
            RecordCommands.Days(),
            RecordCommands.Changes(),
            OnOne(
                new("pause", "Stop a campaign's bids. It still takes outcomes.", "campaign pause spring-sale"),
                call => call.ShowAsync(HttpMethod.Post, "/pause")
            ),
            OnOne(new("resume", "Let a paused campaign bid again.", "campaign resume spring-sale"), call =>
                call.ShowAsync(HttpMethod.Post, "/resume")
            ),
            DeleteCommand.Create(),
            CorrectionCommands.Adjust(),
            CorrectionCommands.RollBack(),
            ImportCommand.Create(),
            ExportCommand.Create(),
        };

    /// <summary>
    /// Makes a command take a campaign's id first, and talk to a gateway. An id that is a pattern is checked once it is
    /// filled in.
    /// </summary>
    public static Command OnOne(
        ExampleCommand command,
        Func<CampaignCall, Task> run,
        Func<ParseResult, bool>? isPattern = null
    )
    {
        var id = new Argument<string>("ID") { Description = "The campaign's id." };
        command.With([.. Gateway.All, Json]).Arguments.Insert(0, id);
        command.SetAction(
            async (given, cancellation) =>
            {
                using var api = Gateway.Connect(given);
                var campaign = given.GetRequiredValue(id);
                if (isPattern?.Invoke(given) != true)
                    CampaignChecks.CheckId(campaign);
                await run(new(api, campaign, given, AsJson: given.GetValue(Json), cancellation));
            }
        );
        return command;
    }
}

using BidOrleans.Evaluation.Scoring;

namespace BidOrleans.Cli.Campaigns;

internal static class CampaignCommand
{
    private static readonly GatewayFlags Gateway = new();
    private static readonly Option<bool> Json = Flags.Switch("--json", "Print the result as JSON.");

    public static Command Create() =>
        new ExampleCommand(
            "campaign",
            "Manage the campaigns of a running gateway.",
            "campaign create spring-sale --loss-after-seconds 60",
            "campaign list"
        )
        {
            SettingsCommands.Create(),
            SettingsCommands.Set(),
            OnOne(new("show", "Show where a campaign stands.", "campaign show spring-sale"), call =>
                call.ShowAsync(HttpMethod.Get)
            ),
            List(),
            OnOne(
                new("pause", "Stop a campaign's bids. It still takes outcomes.", "campaign pause spring-sale"),
                call => call.ShowAsync(HttpMethod.Post, "/pause")
            ),
            OnOne(new("resume", "Let a paused campaign bid again.", "campaign resume spring-sale"), call =>
                call.ShowAsync(HttpMethod.Post, "/resume")
            ),
            OnOne(
                new(
                    "delete",
                    "Delete a campaign, its outcomes and its models, for good.",
                    "campaign delete spring-sale"
                ),
                async call =>
                {
                    using var response = await call.Api.SendAsync(
                        HttpMethod.Delete,
                        call.Path,
                        null,
                        call.Cancellation
                    );
                    call.Say(new { Deleted = call.Id }, $"Deleted {call.Id}.");
                }
            ),
            CorrectionCommands.Adjust(),
            CorrectionCommands.RollBack(),
            ImportCommand.Create(),
            ExportCommand.Create(),
        };

    /// <summary>Makes a command take a campaign's id first, and talk to a gateway. An id that is a pattern is checked once it is filled in.</summary>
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

    private static ExampleCommand List()
    {
        var command = new ExampleCommand(
            "list",
            "List every campaign.",
            "campaign list --url http://127.0.0.1:5080"
        ).With([.. Gateway.All, Json]);
        command.SetAction(
            async (given, cancellation) =>
            {
                using var api = Gateway.Connect(given);
                var campaigns = new List<CampaignStatus>();
                for (var cursor = ""; cursor is not null; )
                {
                    var page = await api.AskAsync<CampaignPage>(
                        HttpMethod.Get,
                        $"?cursor={cursor}",
                        null,
                        cancellation
                    );
                    campaigns.AddRange(page.Campaigns);
                    cursor = page.Next;
                }

                if (given.GetValue(Json))
                {
                    Terminal.WriteJson(campaigns);
                }
                else
                {
                    Terminal.WriteTable(
                        ["Campaign", "Policy", "Model", "Outcomes", "Wins", "Spend", "Surplus", "State"],
                        campaigns.Select(Row)
                    );
                }
            }
        );
        return command;
    }

    private static string[] Row(CampaignStatus campaign) =>
        [
            campaign.Id,
            campaign.Policy,
            $"{campaign.ModelVersion}",
            $"{campaign.Outcomes:N0}",
            $"{campaign.Wins:N0}",
            Comparison.Amount(campaign.Spend),
            Comparison.Amount(campaign.Surplus),
            string.Join(", ", campaign.WarningCodes.Prepend(campaign.Paused ? "paused" : "bidding")),
        ];
}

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
            CreateCampaign(),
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
            ImportCommand.Create(),
            ExportCommand.Create(),
        };

    /// <summary>Makes a command take a campaign's id first, and talk to a gateway.</summary>
    public static Command OnOne(ExampleCommand command, Func<CampaignCall, Task> run)
    {
        var id = new Argument<string>("ID") { Description = "The campaign's id." };
        command.With([.. Gateway.All, Json]).Arguments.Insert(0, id);
        command.SetAction(
            async (given, cancellation) =>
            {
                using var api = Gateway.Connect(given);
                await run(
                    new(api, CampaignId.Check(given.GetRequiredValue(id)), given, given.GetValue(Json), cancellation)
                );
            }
        );
        return command;
    }

    private static Command CreateCampaign()
    {
        var policy = Flags.Choice("--policy", "How it learns. Default auto.", Policies.Names);
        var currency = Flags.Text("--currency", "CODE", "The currency of its prices. Default USD.");
        var window = Flags.Number<double>(
            "--feedback-window-seconds",
            "How long after a bid its outcome is taken. Default one day."
        );
        var lossAfter = Flags.Number<double>(
            "--loss-after-seconds",
            "How long after a bid silence counts as a loss. Set it if the exchange reports wins only."
        );
        var fallback = Flags.Number<double>(
            "--fallback-factor",
            "The share of the value to bid when the cluster does not answer in time."
        );
        var learning = new PolicyFlags();
        var command = new ExampleCommand(
            "create",
            "Create a campaign, or replace its settings.",
            "campaign create spring-sale --currency EUR --loss-after-seconds 60"
        );
        return OnOne(command.With([policy, currency, window, lossAfter, fallback, .. learning.All]), call =>
        {
            var settings = CampaignSettings.From(
                learning.Over(new() { Policy = call.Given.GetValue(policy) ?? Policies.Default }, call.Given)
            );
            settings = settings with
            {
                Currency = call.Given.GetValue(currency) ?? settings.Currency,
                FeedbackWindowSeconds = call.Given.GetValue(window) ?? settings.FeedbackWindowSeconds,
                LossAfterSeconds = call.Given.GetValue(lossAfter),
                FallbackFactor = call.Given.GetValue(fallback),
            };
            settings.Validate();
            return call.ShowAsync(HttpMethod.Put, body: GatewayApi.Body(settings));
        });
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
            campaign.Paused ? "paused"
            : campaign.Warnings.Count > 0 ? "has warnings"
            : "bidding",
        ];
}

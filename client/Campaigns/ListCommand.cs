using static BidOrleans.Evaluation.Scoring.Comparison;

namespace BidOrleans.Cli.Campaigns;

internal static class ListCommand
{
    private static readonly Option<string?> Search = Flags.Text("--search", "TEXT", "Only ids that hold this.");
    private static readonly Option<string?> Warning = Flags.Text(
        "--warning",
        "CODE",
        "Only campaigns with this warning, or with any."
    );
    private static readonly Option<string?> Sort = Flags.Choice(
        "--sort",
        "The order, with the most first. Default: trouble, or id with --json.",
        CampaignQuery.Sorts
    );
    private static readonly Option<bool> Reverse = Flags.Switch("--reverse", "Turn the order round.");

    public static Command Create()
    {
        var command = new ExampleCommand(
            "list",
            "List campaigns, with totals for each currency.",
            "campaign list --url http://127.0.0.1:5080",
            "campaign list --warning any --sort spend"
        ).With([Search, Warning, Sort, Reverse, .. CampaignCommand.Gateway.All, CampaignCommand.Json]);
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task RunAsync(ParseResult given, CancellationToken cancellation)
    {
        using var api = CampaignCommand.Gateway.Connect(given);
        var asJson = given.GetValue(CampaignCommand.Json);
        var query = GatewayApi.Query(
            ("search", given.GetValue(Search)),
            ("warning", given.GetValue(Warning)),
            ("sort", given.GetValue(Sort) ?? (asJson ? "id" : "trouble")),
            ("reverse", $"{given.GetValue(Reverse)}")
        );
        List<CampaignStatus> campaigns = [];
        CampaignPage? page = null;
        do
        {
            page = await api.AskAsync<CampaignPage>(
                HttpMethod.Get,
                $"{query}&cursor={page?.Next}",
                body: null,
                cancellation
            );
            campaigns.AddRange(page.Campaigns);
        } while (page.Next is not null);

        // A campaign whose figures change can pass the cursor between two pages.
        var distinct = campaigns.DistinctBy(campaign => campaign.Id).ToList();
        if (asJson)
            Terminal.WriteJson(distinct);
        else
            Print(distinct, page.Totals);
        foreach (var drop in page.Dropped)
        {
            var whose = drop.Campaign is null ? "other ids" : $"'{Terminal.Printable(drop.Campaign)}'";
            await Console.Error.WriteLineAsync(
                $"warning: bids for {whose} were dropped as {drop.Reason}: {drop.Bids:N0}, the last at {drop.LastAt:u}"
            );
        }
    }

    private static void Print(List<CampaignStatus> campaigns, IReadOnlyList<CurrencyTotal> totals)
    {
        Terminal.WriteTable(
            ["Campaign", "Policy", "Model", "Outcomes", "Wins", "Spend", "Surplus", "Currency", "State"],
            campaigns.Select(Row)
        );
        foreach (var total in totals)
        {
            var money = $"spend {Amount(total.Spend)}, surplus {Amount(total.Surplus)}";
            Console.WriteLine(
                $"{total.Currency}: {money}; campaigns {total.Campaigns:N0}, with warnings {total.WithWarnings:N0}"
            );
        }
    }

    private static string[] Row(CampaignStatus campaign) =>
        [
            campaign.Id,
            campaign.Policy,
            $"{campaign.ModelVersion}",
            $"{campaign.Outcomes:N0}",
            $"{campaign.Wins:N0}",
            Amount(campaign.Spend),
            Amount(campaign.Surplus),
            campaign.Currency,
            string.Join(", ", campaign.WarningCodes.Prepend(campaign.Paused ? "paused" : "bidding")),
        ];
}

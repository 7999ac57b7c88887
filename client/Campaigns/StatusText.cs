using static BidOrleans.Evaluation.Scoring.Comparison;

namespace BidOrleans.Cli.Campaigns;

/// <summary>A campaign's status, as <c>campaign show</c> prints it.</summary>
internal static class StatusText
{
    public static string Of(CampaignStatus campaign)
    {
        var market = campaign.Settings.Market is { } name ? $" in market {name}" : "";
        var heading = $"{campaign.Id}: {campaign.Policy}{market}, {(campaign.Paused ? "paused" : "bidding")}";
        (string Label, string? Text)[] lines =
        [
            ("outcomes", $"{campaign.Outcomes:N0}, of which {campaign.Wins:N0} wins"),
            (
                "prices",
                $"{campaign.Currency} for {(campaign.PriceUnit == "cpm" ? "a thousand impressions" : "one impression")}"
            ),
            ("spend", $"{Amount(campaign.Spend)} {campaign.Currency}"),
            ("surplus", $"{Amount(campaign.Surplus)} {campaign.Currency}"),
            ("return", ReturnOf(campaign)),
            ("budget", BudgetOf(campaign)),
            ("holdout", campaign.Holdout?.Summary),
            ("silence", $"{campaign.SilentLosses:N0} taken for losses, {campaign.Pending:N0} pending"),
            .. campaign.Notices.Select(each =>
                ("notices", (string?)$"{each.Exchange}{(each.Exchange is null ? "" : ": ")}{each.Summary}")
            ),
            ("model", $"{campaign.ModelVersion}: {campaign.Model}"),
            ("features", FeaturesOf(campaign)),
            ("last fit", campaign.LastFit ?? "none yet"),
            ("next fit", $"at {campaign.NextFitAt:N0} outcomes"),
        ];
        var shown = lines.Where(line => line.Text is not null).Select(line => $"  {line.Label, -9} {line.Text}");
        return string.Join('\n', shown.Prepend(heading));
    }

    private static string? ReturnOf(CampaignStatus campaign) =>
        campaign.Settings.TargetReturn is { } target
            ? $"{campaign.Return?.ToString("0.###", null) ?? "none"} so far, for a target of {target:0.###}"
            : null;

    private static string? BudgetOf(CampaignStatus campaign)
    {
        if (campaign is not { Settings.Budget: { } budget, Budget: { } status })
            return null;
        var limit = budget.Total is { } total ? Amount(total) : $"today's {Amount(budget.Daily!.Value)}";
        var today = budget is { Total: not null, Daily: { } daily }
            ? $"; {Amount(status.SpentToday ?? 0)} of today's {Amount(daily)}"
            : "";
        var unconfirmed = status.Unconfirmed > 0 ? $" {Amount(status.Unconfirmed)} unconfirmed," : "";
        return $"{Amount(status.Spent)} of {limit} spent,{unconfirmed} {Amount(status.Planned)} planned, {Amount(status.Reserved)} reserved{today}; multiplier {status.Multiplier:0.##}";
    }

    private static string FeaturesOf(CampaignStatus campaign)
    {
        var features = campaign.Features.Select(feature => $"{feature.Name} ({Percent(feature.Importance)})");
        return campaign.Features.Count == 0 ? "none yet" : Terminal.Printable(string.Join(", ", features));
    }
}

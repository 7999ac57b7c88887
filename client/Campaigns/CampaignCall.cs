using BidOrleans.Evaluation.Scoring;

namespace BidOrleans.Cli.Campaigns;

/// <summary>One command on one campaign.</summary>
internal sealed record CampaignCall(
    GatewayApi Api,
    string Id,
    ParseResult Given,
    bool AsJson,
    CancellationToken Cancellation
)
{
    public string Path => $"/{Id}";

    public void Say(object result, string inWords)
    {
        if (AsJson)
            Terminal.WriteJson(result);
        else
            Console.WriteLine(inWords);
    }

    /// <summary>Calls a route that answers with the campaign, and prints it.</summary>
    public async Task ShowAsync(HttpMethod method, string route = "", HttpContent? body = null)
    {
        var campaign = await Api.AskAsync<CampaignStatus>(method, Path + route, body, Cancellation);
        var silence = campaign.Settings.LossAfterSeconds is { } seconds
            ? $"a loss after {seconds} s; {campaign.SilentLosses:N0} so far, {campaign.Pending:N0} pending"
            : "not counted as a loss";
        var features = string.Join(
            ", ",
            campaign.Features.Select(feature => $"{feature.Name} ({Comparison.Percent(feature.Importance)})")
        );
        var market = campaign.Settings.Market is { } name ? $" in market {name}" : "";
        Say(
            campaign,
            $"""
            {campaign.Id}: {campaign.Policy}{market}, {(campaign.Paused ? "paused" : "bidding")}
              outcomes  {campaign.Outcomes:N0}, of which {campaign.Wins:N0} wins
              spend     {Comparison.Amount(campaign.Spend)} {campaign.Currency}
              surplus   {Comparison.Amount(campaign.Surplus)} {campaign.Currency}
              silence   {silence}
              model     {campaign.ModelVersion}: {campaign.Model}
              features  {(features.Length == 0 ? "none yet" : Terminal.Printable(features))}
              last fit  {campaign.LastFit ?? "none yet"}
              next fit  at {campaign.NextFitAt:N0} outcomes
            """
        );
        foreach (var (warning, code) in campaign.Warnings.Zip(campaign.WarningCodes))
            await Console.Error.WriteLineAsync($"warning: {Terminal.Printable(warning)} [{code}]");
    }
}

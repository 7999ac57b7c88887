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
    public async Task<CampaignStatus> ShowAsync(HttpMethod method, string route = "", HttpContent? body = null)
    {
        var campaign = await Api.AskAsync<CampaignStatus>(method, Path + route, body, Cancellation);
        Say(campaign, StatusText.Of(campaign));
        foreach (var (warning, code) in campaign.Warnings.Zip(campaign.WarningCodes))
            await Console.Error.WriteLineAsync($"warning: {Terminal.Printable(warning)} [{code}]");
        return campaign;
    }
}

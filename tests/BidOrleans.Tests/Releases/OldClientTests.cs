namespace BidOrleans.Tests.Releases;

/// <summary>The real clients of earlier releases, in processes of their own, against this release's silo.</summary>
public sealed class OldClientTests
{
    [SkippableTheory]
    [InlineData("0.1.0", 500)]
    [InlineData("0.2.0", 900)]
    public async Task An_older_client_goes_on_working_and_leaves_alone_the_settings_that_it_does_not_know(
        string release,
        double total
    )
    {
        var program = Path.Combine(Machine.OldClients, release, "OldClient.dll");
        await using var server = await TestServer.StartAsync();
        var settings = new CampaignSettings
        {
            Cpm = true,
            Market = "display",
            Budget = new() { Total = 500 },
        };
        await server.Client.PutCampaignAsync("kept", settings);

        string[] args = [program, $"--BidOrleans:GatewayPort={server.GatewayPort}", "--BidOrleans:BidDeadlineMs=20000"];
        var ended = await new Tool("dotnet", args).EndAsync();

        string[] told =
        [
            "no bid: value-not-above-floor",
            "receipt: 1 1 invalid-ticket",
            "no bid: paused",
            "wins: 1",
            "campaigns: 2",
            "refused: UnknownCampaign",
        ];
        Assert.Equal(told, ended.Succeeded().Output.Trim().ReplaceLineEndings("\n").Split('\n'));
        Assert.Equal(
            settings with
            {
                Seed = 7,
                Budget = new() { Total = total },
            },
            (await server.Client.GetCampaignAsync("kept")).Settings
        );
    }
}

namespace BidOrleans.Tests.Cli;

public sealed class OperatorCommandTests(TestServer server) : IClassFixture<TestServer>
{
    [Fact]
    public async Task A_silo_logs_changes_and_warnings_and_the_command_line_shows_them_with_days_and_totals()
    {
        using var scratch = new Scratch();
        using var silo = new Tool("bidorleans-silo", Tool.SiloFlags(scratch.Folder, out var url));
        using var api = new Api(url);
        await silo.ReadyAsync(api);
        Task<Ended> RunAsync(params string[] args) => Tool.RunAsync(["campaign", .. args, "--url", url]);
        Task LoggedAsync(string text) =>
            Wait.ForAsync(() => Task.FromResult(silo.Output), log => log.Contains(text, StringComparison.Ordinal));
        await api.PutAsync("/v1/campaigns/calm");
        await api.PutAsync("/v1/campaigns/wild", new { cpm = false, budget = new { total = 5 } });
        await api.PostAsync(
            "/v1/campaigns/wild/adjustments",
            new
            {
                id = "a",
                amount = 8,
                time = "2024-05-06T12:00:00Z",
            }
        );

        await LoggedAsync("Campaign wild: the warning budget-overspent has started.");
        Assert.Matches(@"(?s)wild.*budget-overspent.*calm.*USD: spend 8", (await RunAsync("list")).Succeeded().Output);
        Assert.Equal(
            "calm",
            (string?)Assert.Single((await RunAsync("list", "--search", "AL", "--json")).Json.AsArray())!["id"]
        );
        Assert.Contains(
            "2024-05-06,,0,0,8,-8,8,,impression,USD,wild",
            (await RunAsync("days", "wild", "--csv")).Succeeded().Output
        );
        await api.SendAsync(HttpMethod.Patch, "/v1/campaigns/wild", new { budget = new { total = 50 } });

        await LoggedAsync("Campaign wild: settings by a caller with no key: budget.total from 5 to 50");
        await LoggedAsync("Campaign wild: the warning budget-overspent has ended.");
        Assert.Matches(
            @"\A.*settings  budget.total from 5 to 50\n.*adjustment.*\n.*create",
            (await RunAsync("changes", "wild")).Succeeded().Output
        );
    }

    [SkippableTheory]
    [InlineData("\n", "", false)]
    [InlineData("y\n", "", true)]
    [InlineData("", "--yes", true)]
    public async Task On_a_terminal_delete_asks_first(string typed, string flag, bool isDeleted)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "It needs util-linux's script for a terminal.");
        var campaign = await server.Client.NewCampaignAsync();
        var command = $"dotnet bidorleans.dll campaign delete {campaign} {flag} --url {server.Api.Url}";

        using var terminal = new Tool(
            Machine.Program("script"),
            ["--quiet", "--return", "--command", command, "/dev/null"]
        );
        var ended = await terminal.EndAsync(System.Text.Encoding.UTF8.GetBytes(typed));

        Assert.Equal(flag == "", ended.Output.Contains("Delete it for good?", StringComparison.Ordinal));
        Assert.Equal(isDeleted, ended.Status == 0);
        Assert.Equal(isDeleted ? 404 : 200, (await server.Api.GetAsync($"/v1/campaigns/{campaign}")).Status);
    }
}

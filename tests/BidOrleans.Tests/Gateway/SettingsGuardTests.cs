namespace BidOrleans.Tests.Gateway;

/// <summary>No slip removes a limit.</summary>
public sealed class SettingsGuardTests(TestServer server) : IClassFixture<TestServer>
{
    private const string Limited =
        "{'cpm':true,'maxBid':5,'targetReturn':2,'holdout':{'share':0.1,'factor':0.5},'budget':{'total':9,'daily':3}}";

    private readonly string id = $"c{Guid.NewGuid():N}";

    private string Path => $"/v1/campaigns/{id}";

    [Theory]
    [InlineData("{'seed':1}", "budget, maxBid, targetReturn, holdout, cpm")]
    [InlineData(
        "{'cpm':true,'maxBid':5,'targetReturn':2,'holdout':{'share':0.1},'budget':{'total':20}}",
        "budget.daily, holdout.factor"
    )]
    [InlineData("{'maxBid':null,'targetReturn':null,'holdout':null,'budget':null}", "cpm")]
    public async Task A_replacement_that_leaves_out_a_limit_is_refused_and_names_all_that_would_go(
        string body,
        string lost
    )
    {
        var before = (await SendAsync(HttpMethod.Put, Limited)).As<CampaignStatus>().Settings;

        var answer = await SendAsync(HttpMethod.Put, body);

        answer.AssertProblem(409, lost.Split(',')[0]);
        Assert.Contains($": {lost}. ", (string)answer["detail"]!, StringComparison.Ordinal);
        Assert.Equal(before, (await server.Client.GetCampaignAsync(id)).Settings);
    }

    [Fact]
    public async Task An_explicit_null_removes_a_limit()
    {
        await SendAsync(HttpMethod.Put, Limited);

        var answer = await SendAsync(
            HttpMethod.Put,
            "{'cpm':false,'maxBid':null,'targetReturn':null,'holdout':null,'budget':{'total':9,'daily':null}}"
        );

        Assert.Equal(new() { Budget = new() { Total = 9 } }, answer.As<CampaignStatus>().Settings);
        await SendAsync(HttpMethod.Put, Limited);
        var cleared = await SendAsync(
            HttpMethod.Put,
            "{'cpm':null,'maxBid':null,'targetReturn':null,'holdout':null,'budget':null}"
        );
        Assert.Equal(new(), cleared.As<CampaignStatus>().Settings);
    }

    [Fact]
    public async Task The_typed_client_and_the_command_line_are_refused_too_and_can_remove_a_limit_by_name()
    {
        await SendAsync(HttpMethod.Put, Limited);

        var refusal = await Assert.ThrowsAsync<BidOrleansException>(() =>
            server.Client.PutCampaignAsync(id, new() { Cpm = true })
        );
        (await RunAsync("create", "--seed", "1")).AssertRefused(2, "budget, maxBid", "campaign set");
        await server.Client.UpdateCampaignAsync(id, settings => settings with { Budget = null });
        (await RunAsync("set", "--unset", "max-bid")).Succeeded();

        var left = (await server.Client.GetCampaignAsync(id)).Settings;
        Assert.Equal((Refusal.Conflict, null, null, 2), (refusal.Refusal, left.Budget, left.MaxBid, left.TargetReturn));
    }

    [Theory]
    [InlineData("{}", "{'budget':{'daily':5}}", 409)]
    [InlineData("{}", "{'budget':{'daily':5},'cpm':null}", 409)]
    [InlineData("{'cpm':true,'budget':{'daily':5}}", "{'cpm':null}", 409)]
    [InlineData("{'cpm':true,'budget':{'daily':5}}", "{'cpm':null,'budget':null}", 200)]
    [InlineData("{}", "{'budget':{'daily':5},'cpm':false}", 200)]
    [InlineData("{'cpm':false}", "{'budget':{'total':5}}", 200)]
    [InlineData("{'cpm':true}", "{'budget':{'total':5}}", 200)]
    public async Task A_first_budget_needs_the_unit_to_have_been_said(string created, string patch, int status)
    {
        await SendAsync(HttpMethod.Put, created);
        await SendAsync(HttpMethod.Patch, "{'seed':1}");

        var answer = await SendAsync(HttpMethod.Patch, patch);

        Assert.Equal((status, status == 409 ? "cpm" : null), (answer.Status, (string?)answer.Json["field"]));
    }

    [Fact]
    public async Task A_campaign_is_not_created_with_a_budget_and_no_unit_and_to_say_the_default_is_enough()
    {
        (await SendAsync(HttpMethod.Put, "{'budget':{'total':5}}")).AssertProblem(409, "cpm");
        (await server.Api.GetAsync(Path)).AssertProblem(404);

        await SendAsync(HttpMethod.Put, "{}");
        (await RunAsync("set", "--budget-total", "5")).AssertRefused(2, "--cpm", "--no-cpm");
        (await RunAsync("set", "--no-cpm")).Succeeded();
        (await RunAsync("set", "--budget-total", "5")).Succeeded();
    }

    [Fact]
    public async Task In_dotnet_only_setting_the_unit_says_it_and_that_outlasts_a_restart()
    {
        var budget = new Budget { Total = 5 };
        await using var silo = await TestSilo.StartAsync();
        var unsaid = await silo.Client.NewCampaignAsync();
        var said = await silo.Client.NewCampaignAsync(new() { Cpm = false });
        await silo.RestartAsync();
        var read = (await silo.Client.GetCampaignAsync(unsaid)).Settings;

        await Assert.ThrowsAsync<BidOrleansException>(() =>
            silo.Client.PutCampaignAsync(unsaid, read with { Budget = budget })
        );
        await Assert.ThrowsAsync<BidOrleansException>(() =>
            silo.Client.UpdateCampaignAsync(unsaid, settings => settings with { Budget = budget })
        );
        await silo.Client.UpdateCampaignAsync(said, settings => settings with { Budget = budget });

        Assert.Equal(budget, (await silo.Client.GetCampaignAsync(said)).Settings.Budget);
    }

    [Fact]
    public async Task An_import_in_cpm_gives_that_unit_to_the_campaign_that_it_creates()
    {
        using var scratch = new Scratch();
        await File.WriteAllTextAsync(scratch["past.csv"], "value,bid,won\n4,2,1\n4,1,0\n");

        (await RunAsync("import", scratch["past.csv"], "--cpm", "--create")).Succeeded();
        (await RunAsync("set", "--budget-total", "5")).Succeeded();
        var bid = await server.Client.BidAsync(id, new(4));
        await server.Client.ReportAsync(id, new(bid.Ticket!, Won: true));

        Assert.Equal((2 + bid.Bid!.Value) / 1000, (await server.Client.GetCampaignAsync(id)).Spend, 1e-12);
    }

    [Theory]
    [InlineData("PUT", "")]
    [InlineData("PATCH", "")]
    [InlineData("DELETE", "")]
    [InlineData("POST", "/pause")]
    public async Task A_change_is_made_only_to_the_settings_whose_etag_it_gives(string method, string route)
    {
        var stale = TagOf(await SendAsync(HttpMethod.Put, "{}"));
        var current = TagOf(await SendAsync(HttpMethod.Patch, "{'seed':1}"));
        await server.Client.TeachAsync(id, 50);
        Task<Answer> ChangeAsync(string tag) =>
            server.Api.SendAsync(
                new(method),
                Path + route,
                method is "PUT" or "PATCH" ? """{"seed":2}""" : null,
                $"If-Match: {tag}"
            );

        (await ChangeAsync(stale)).AssertProblem(412, "If-Match");
        (await ChangeAsync(current.Trim('"'))).AssertProblem(412, "If-Match");
        Assert.Equal(current, TagOf(await server.Api.GetAsync(Path)));
        Assert.InRange((await ChangeAsync($"{stale}, {current}")).Status, 200, 204);
    }

    [Fact]
    public async Task Of_changes_that_race_with_one_etag_exactly_one_is_made()
    {
        (await SendAsync(HttpMethod.Put, "{}", "If-Match: *")).AssertProblem(412);
        var tag = TagOf(await SendAsync(HttpMethod.Put, "{}", "If-None-Match: *"));
        (await SendAsync(HttpMethod.Put, "{}", "If-None-Match: *")).AssertProblem(412);

        var answers = await Task.WhenAll(
            Enumerable.Range(1, 8).Select(seed => SendAsync(HttpMethod.Patch, $"{{'seed':{seed}}}", $"If-Match: {tag}"))
        );

        Assert.Equal([200, 412, 412, 412, 412, 412, 412, 412], answers.Select(answer => answer.Status).Order());
    }

    private static string TagOf(Answer answer) => answer.Response.Headers.ETag!.Tag;

    private Task<Answer> SendAsync(HttpMethod method, string body, params string[] headers) =>
        server.Api.SendAsync(method, Path, body.Replace('\'', '"'), headers);

    private Task<Ended> RunAsync(string command, params string[] flags) =>
        Tool.RunAsync(["campaign", command, id, .. flags, "--url", server.Api.Url]);
}

using BidOrleans.Storage;

namespace BidOrleans.Tests.Gateway;

public sealed class ChangeRecordTests
{
    private const string Key = "admin-0123456789abcdef";
    private const string Path = "/v1/campaigns/c";

    [Fact]
    public async Task Every_kind_of_change_is_recorded_once_with_its_key_and_outlives_the_campaign()
    {
        await using var server = await TestServer.StartAsync($"Keys:ops:Key={Key}", "Keys:ops:Role=admin");
        using var api = new Api(server.Api.Url, Key);
        async Task TwiceAsync(HttpMethod method, string route, object? body = null)
        {
            for (var time = 0; time < 2; time++)
                Assert.InRange((await api.SendAsync(method, Path + route, body)).Status, 200, 201);
        }

        await TwiceAsync(HttpMethod.Put, "");
        await server.Client.TeachAsync("c", 100);
        await TwiceAsync(HttpMethod.Patch, "", new { cpm = false, budget = new { daily = 100 } });
        await server.Client.As("nightly").UpdateCampaignAsync("c", settings => settings with { MaxBid = 3 });
        await TwiceAsync(HttpMethod.Post, "/pause");
        await TwiceAsync(HttpMethod.Post, "/resume");
        await TwiceAsync(
            HttpMethod.Post,
            "/adjustments",
            new
            {
                id = "a",
                amount = 2,
                note = "one\ntwo",
            }
        );
        var rows = new[]
        {
            new
            {
                value = 2,
                bid = 1,
                won = true,
            },
        };
        await TwiceAsync(
            HttpMethod.Post,
            "/import",
            new
            {
                importId = "june",
                firstRow = 0,
                rows,
            }
        );
        await TwiceAsync(
            HttpMethod.Post,
            "/import",
            new
            {
                importId = "june",
                firstRow = 1,
                rows,
            }
        );
        (await api.PostAsync($"{Path}/rollback", new { before = DateTimeOffset.UnixEpoch })).AssertProblem(409);
        (await api.PostAsync($"{Path}/adjustments", new { id = "b", amount = -1e6 })).AssertProblem(409);
        (
            await api.PostAsync($"{Path}/rollback", new { before = DateTimeOffset.UtcNow.AddHours(1) })
        ).As<CampaignStatus>();
        var export = (await api.GetAsync($"{Path}/export")).Text;
        await api.SendAsync(HttpMethod.Delete, Path);
        await api.PostAsync($"{Path}/restore", export);
        await api.SendAsync(HttpMethod.Delete, Path);

        var first = (await api.GetAsync($"{Path}/changes?limit=4")).As<ChangePage>();
        var rest = (await api.GetAsync($"{Path}/changes?cursor={first.Next}")).As<ChangePage>();
        var changes = first.Changes.Concat(rest.Changes).Reverse().ToList();
        Assert.Equal(
            "create settings settings pause resume adjustment import rollback delete restore delete",
            string.Join(' ', changes.Select(change => change.Action))
        );
        Assert.Equal(["ops", "nightly"], changes.Select(change => change.Key).Distinct());
        Assert.Equal(
            ("maxBid from none to 3", 3),
            (changes[2].Summary, changes[2].After!.Value.GetProperty("maxBid").GetInt32())
        );
        Assert.Equal(100, changes[^1].Before!.Value.GetProperty("budget").GetProperty("daily").GetInt32());
        Assert.Contains("note \"one\\ntwo\"", changes[5].Summary, StringComparison.Ordinal);
        Assert.DoesNotContain(changes, change => change.Uncertain);
        Assert.Null(rest.Next);
        (await api.GetAsync("/v1/campaigns/never/changes")).AssertProblem(404);
        (await api.GetAsync($"{Path}/changes?cursor=x")).AssertProblem(400, "cursor");
    }

    [Fact]
    public async Task A_change_that_cannot_be_recorded_is_not_made_and_one_that_may_have_landed_says_so()
    {
        await using var silo = await TestSilo.StartAsync();
        var campaign = await silo.Client.NewCampaignAsync();

        silo.Store.Writes = _ => throw new StoreException("The disk is full.");
        await Assert.ThrowsAsync<BidOrleansException>(() => silo.Client.PauseCampaignAsync(campaign));
        silo.Store.Writes = _ => Task.CompletedTask;
        silo.Store.LosesNextAnswer = true;
        await Assert.ThrowsAsync<BidOrleansException>(() => silo.Client.AdjustSpendAsync(campaign, new("a", 5)));
        await silo.RestartAsync();

        var status = await silo.Client.GetCampaignAsync(campaign);
        var changes = (await silo.Client.ListChangesAsync(campaign)).Changes;
        Assert.Equal((false, 5), (status.Paused, status.Spend));
        Assert.Equal(
            [("adjustment", true), ("create", false)],
            changes.Select(change => (change.Action, change.Uncertain))
        );
    }

    [Fact]
    public void The_record_keeps_the_last_thousand_changes() =>
        Simulated.Run(async cluster =>
        {
            for (var cap = 1; cap <= 1010; cap++)
                await cluster.Client.PutCampaignAsync("c", new() { MaxBid = cap });

            var newer = await cluster.Client.ListChangesAsync("c", limit: 500);
            var older = await cluster.Client.ListChangesAsync("c", newer.Next, limit: 500);

            Assert.Equal(
                ("maxBid from 1009 to 1010", "maxBid from 10 to 11", null),
                (newer.Changes[0].Summary, older.Changes[^1].Summary, older.Next)
            );
            Assert.Equal(2000, cluster.Store.NamesFrom("changes/").Count);
        });

    [Fact]
    public async Task The_record_of_a_deleted_campaign_goes_after_400_days_unless_its_id_is_in_use_again()
    {
        await using var silo = await TestSilo.StartAsync();
        async Task MakeAndDeleteAsync(string id)
        {
            await silo.Client.PutCampaignAsync(id);
            await silo.Client.DeleteCampaignAsync(id);
        }

        await MakeAndDeleteAsync("old-one");
        await MakeAndDeleteAsync("again");
        await silo.Client.PutCampaignAsync("again");
        silo.Clock.Ahead += TimeSpan.FromDays(399);
        await MakeAndDeleteAsync("recent");
        Assert.Equal(2, (await silo.Client.ListChangesAsync("old-one")).Changes.Count);
        silo.Clock.Ahead += TimeSpan.FromDays(2);
        await MakeAndDeleteAsync("last");

        await Assert.ThrowsAsync<BidOrleansException>(() => silo.Client.ListChangesAsync("old-one"));
        Assert.Equal(3, (await silo.Client.ListChangesAsync("again")).Changes.Count);
        Assert.Equal(2, (await silo.Client.ListChangesAsync("recent")).Changes.Count);
    }
}

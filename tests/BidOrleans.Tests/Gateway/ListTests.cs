namespace BidOrleans.Tests.Gateway;

public sealed class ListTests
{
    private const string Key = "reader-0123456789abcdef";

    [Fact]
    public async Task The_overspent_campaign_is_found_among_many_and_the_totals_are_of_them_all()
    {
        await using var server = await TestServer.StartAsync();
        var client = server.Client;
        await Task.WhenAll(Enumerable.Range(0, 120).Select(i => client.PutCampaignAsync($"Shop-{i:000}")));
        await client.PutCampaignAsync(
            "zoo",
            new()
            {
                Currency = "EUR",
                Cpm = false,
                Budget = new() { Total = 10 },
            }
        );
        await client.PutCampaignAsync(
            "yard",
            new()
            {
                Cpm = false,
                Budget = new() { Total = 100, Objective = "value" },
            }
        );
        await client.AdjustSpendAsync("zoo", new("bill", 12));
        await client.AdjustSpendAsync("Shop-007", new("bill", 500));
        var bids = await client.BidSameAsync("Shop-119", 3);
        await client.ReportAllAsync("Shop-119", bids, won: true);
        var paid = bids.Sum(bid => bid.Bid!.Value);

        async Task<CampaignPage> ListAsync(string query) =>
            (await server.Api.GetAsync($"/v1/campaigns?{query}")).As<CampaignPage>();
        async Task<string> IdsAsync(string query) =>
            string.Join(' ', (await ListAsync(query)).Campaigns.Select(each => each.Id));

        var totals = (await ListAsync("limit=1")).Totals;
        Assert.Equal(new("EUR", Campaigns: 1, WithWarnings: 1, Wins: 0, Spend: 12, Surplus: -12), totals[0]);
        Assert.Equal(
            ("USD", 121, 1, 3),
            (totals[1].Currency, totals[1].Campaigns, totals[1].WithWarnings, totals[1].Wins)
        );
        Assert.Equal(500 + paid, totals[1].Spend, 1e-9);
        Assert.Equal("Shop-000 Shop-001", await IdsAsync("limit=2"));
        Assert.Equal("zoo yard Shop-000", await IdsAsync("sort=trouble&limit=3"));
        Assert.Equal("zoo yard", await IdsAsync("sort=budget&limit=2"));
        Assert.Equal("Shop-007", await IdsAsync("sort=spend&limit=1"));
        Assert.Equal("Shop-007 zoo", await IdsAsync("sort=surplus&reverse=true&limit=2"));
        Assert.Equal("yard zoo", await IdsAsync("warning=any"));
        Assert.Equal("zoo", await IdsAsync("warning=budget-overspent"));
        Assert.Equal("Shop-119", await IdsAsync("search=OP-11&sort=wins&limit=1"));
        Assert.Equal(10, Assert.Single((await ListAsync("search=OP-11&limit=1")).Totals).Campaigns);
        Assert.Equal("", await IdsAsync("search=%25"));
        (await server.Api.GetAsync("/v1/campaigns?sort=size")).AssertProblem(400, "sort");
        (await server.Api.GetAsync("/v1/campaigns?warning=overspent")).AssertProblem(400, "warning");
        (await server.Api.GetAsync("/v1/campaigns?cursor=YQ")).AssertProblem(400, "cursor");
    }

    [Fact]
    public async Task A_limited_key_sums_and_finds_only_its_own_campaigns()
    {
        await using var server = await TestServer.StartAsync(
            $"Keys:r:Key={Key}",
            "Keys:r:Role=reader",
            "Keys:r:Campaigns=ours"
        );
        foreach (var (id, spend) in ((string, double)[])[("ours", 2), ("others", 40)])
        {
            await server.Client.PutCampaignAsync(id);
            await server.Client.AdjustSpendAsync(id, new("bill", spend));
        }

        using var reader = new Api(server.Api.Url, Key);
        var page = (await reader.GetAsync("/v1/campaigns?search=o&sort=spend&limit=1")).As<CampaignPage>();

        Assert.Equal(("ours", null, 2), (page.Campaigns[0].Id, page.Next, Assert.Single(page.Totals).Spend));
        (await reader.GetAsync("/v1/campaigns/others/changes")).AssertProblem(403);
        (await reader.GetAsync("/v1/campaigns/others/days")).AssertProblem(403);
    }

    [Fact]
    public async Task A_list_after_a_restart_wakes_no_campaign_and_reads_only_those_on_its_page()
    {
        await using var silo = await TestSilo.StartAsync();
        await Task.WhenAll(
            Enumerable
                .Range(0, 60)
                .Select(i =>
                    silo.Client.PutCampaignAsync(
                        $"c{i}",
                        new()
                        {
                            Cpm = false,
                            Budget = new() { Total = 50 },
                        }
                    )
                )
        );
        await silo.Client.AdjustSpendAsync("c42", new("bill", 60));
        await silo.RestartAsync();

        var page = await silo.Client.SearchCampaignsAsync(new() { Sort = "trouble", Limit = 5 });

        Assert.Equal(("c42", 60, 60), (page.Campaigns[0].Id, page.Totals[0].Spend, page.Totals[0].Campaigns));
        Assert.Equal(5, silo.Store.LastBatchReads.Count);
        var grains = await silo
            .Services.GetRequiredService<IGrainFactory>()
            .GetGrain<IManagementGrain>(0)
            .GetSimpleGrainStatistics();
        Assert.Contains(grains, grain => grain.GrainType.Contains("RosterGrain", StringComparison.Ordinal));
        Assert.DoesNotContain(grains, grain => grain.GrainType.Contains("CampaignGrain", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("id", false)]
    [InlineData("spend", false)]
    [InlineData("spend", true)]
    public void Pages_give_each_campaign_once_in_order_though_many_are_equal(string sort, bool reverse) =>
        Simulated.Run(
            async cluster =>
            {
                var campaigns = Enumerable.Range(10, 20).Select(i => (Id: $"c{i}", Spend: i % 3 / 10.0)).ToList();
                foreach (var (id, spend) in campaigns)
                {
                    await cluster.Client.PutCampaignAsync(id);
                    await cluster.Client.AdjustSpendAsync(id, new("bill", spend));
                }

                List<string> listed = [];
                for (
                    var query = new CampaignQuery
                    {
                        Sort = sort,
                        Reverse = reverse,
                        Limit = 3,
                    };
                    query is not null;

                )
                {
                    var page = await cluster.Client.SearchCampaignsAsync(query);
                    listed.AddRange(page.Campaigns.Select(each => each.Id));
                    query = page.Next is null ? null : query with { Cursor = page.Next };
                }

                var expected = campaigns
                    .OrderByDescending(each => sort == "id" ? 0 : each.Spend)
                    .Select(each => each.Id);
                Assert.Equal(reverse ? expected.Reverse() : expected, listed);
            },
            silos: 2
        );

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void What_a_killed_silo_had_not_posted_is_in_the_next_list_even_with_no_stored_rows(bool losesRows) =>
        Simulated.Run(async cluster =>
        {
            var client = cluster.Client;
            foreach (var id in (string[])["busy", "gone"])
                await client.PutCampaignAsync(id);
            await client.ListCampaignsAsync();
            await client.AdjustSpendAsync("busy", new("bill", 7));
            await client.DeleteCampaignAsync("gone");
            await client.PutCampaignAsync("new");

            await new Simulator.Host.Faults(cluster).KillAllAsync();
            foreach (var file in cluster.Store.NamesFrom("roster/").Where(_ => losesRows))
                cluster.Store.Files[file] = [.. "[{"u8];
            await cluster.WaitAsync(30);
            var page = await client.SearchCampaignsAsync(new() { Limit = 1, Reverse = true });

            Assert.Equal(("new", 2, 7), (page.Campaigns[0].Id, page.Totals[0].Campaigns, page.Totals[0].Spend));
        });
}

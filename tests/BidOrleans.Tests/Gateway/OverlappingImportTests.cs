using BidOrleans.Gateway.Http;

namespace BidOrleans.Tests.Gateway;

/// <summary>Imports over HTTP. Each row is a win at a bid of 1 unless it says otherwise.</summary>
public sealed class OverlappingImportTests(TestServer server) : IClassFixture<TestServer>
{
    [Fact]
    public async Task A_row_is_a_repeat_only_if_another_import_has_its_auction_id_bid_and_value()
    {
        var id = await server.Client.NewCampaignAsync();

        var first = await ImportAsync(id, "monday", 0, new("a"), new("a"), new("b"), new(null), new(""));
        var slot = await ImportAsync(id, "monday", 5, new Row("a"));
        var second = await ImportAsync(
            id,
            "week",
            0,
            new("a"),
            new("b", Bid: 2),
            new("b", Value: 4),
            new(null),
            new("")
        );

        Assert.Equal([new(5, 0, 0), new(1, 0, 0), new(4, 1, 1)], [first, slot, second]);
        Assert.Equal(11, (await server.Client.GetCampaignAsync(id)).Spend);
    }

    [Fact]
    public async Task An_import_goes_on_past_a_batch_of_repeats_and_across_a_restart()
    {
        using var scratch = new Scratch();
        await using (var before = await TestServer.StartAsync($"Data={scratch.Folder}"))
        {
            await before.Client.PutCampaignAsync("c");
            await ImportAsync(before, "c", "monday", 0, Rows(0, 100));
            Assert.Equal(new(0, 50, 50), await ImportAsync(before, "c", "week", 0, Rows(0, 50)));
        }

        await using var after = await TestServer.StartAsync($"Data={scratch.Folder}");

        Assert.Equal(new(20, 50, 50), await ImportAsync(after, "c", "week", 50, Rows(50, 70)));
        Assert.Equal(new(0, 70, 0), await ImportAsync(after, "c", "week", 50, Rows(50, 70)));
        Assert.Equal(120, (await after.Client.GetCampaignAsync("c")).Spend);
    }

    [Fact]
    public async Task Each_file_of_keys_is_read_once_though_two_imports_take_turns()
    {
        using var scratch = new Scratch();
        await using (var before = await TestServer.StartAsync($"Data={scratch.Folder}"))
        {
            await before.Client.PutCampaignAsync("c");
            for (var row = 0; row < 100; row += 10)
                await ImportAsync(before, "c", "monday", row, Rows(row, 10));
        }

        await using var after = await TestServer.StartAsync($"Data={scratch.Folder}");
        var reads = 0;
        after.Store.Reads = name => Task.FromResult(name.Contains("/imports/") ? Interlocked.Increment(ref reads) : 0);

        for (var row = 0; row < 200; row += 10)
        {
            await Task.WhenAll(
                ImportAsync(after, "c", "week", row, Rows(row, 10)),
                ImportAsync(after, "c", "month", row, Rows(row, 10))
            );
        }

        Assert.Equal((10, 200), (reads, (await after.Client.GetCampaignAsync("c")).Outcomes));
    }

    [Fact]
    public async Task A_batch_that_never_landed_keeps_no_row_out_and_one_whose_answer_was_lost_does()
    {
        var id = await server.Client.NewCampaignAsync();
        await ImportAsync(id, "monday", 0, Rows(0, 10));
        server.Store.Appends = Task.FromException(new BidOrleans.Storage.StoreException("The store is away."));
        await Assert.ThrowsAsync<HttpRequestException>(() => ImportAsync(id, "monday", 10, Rows(10, 10)));
        server.Store.Appends = Task.CompletedTask;
        server.Store.LosesNextAnswer = true;
        await Record.ExceptionAsync(() => ImportAsync(id, "monday", 10, Rows(10, 5)));

        Assert.Equal(new(5, 15, 15), await ImportAsync(id, "week", 0, Rows(0, 20)));
        Assert.Equal(20, (await server.Client.GetCampaignAsync(id)).Spend);
    }

    [Fact]
    public async Task A_campaign_that_is_made_anew_has_none_of_the_old_ones_rows()
    {
        var id = await server.Client.NewCampaignAsync();
        await ImportAsync(id, "monday", 0, Rows(0, 10));
        await server.Client.DeleteCampaignAsync(id);
        await server.Client.PutCampaignAsync(id);

        Assert.Equal(new(10, 0, 0), await ImportAsync(id, "week", 0, Rows(0, 10)));
    }

    private static Row[] Rows(int first, int count) => [.. Enumerable.Range(first, count).Select(i => new Row($"{i}"))];

    private static async Task<ImportReceipt> ImportAsync(
        TestServer to,
        string id,
        string importId,
        int firstRow,
        Row[] rows
    ) =>
        (
            await to.Api.PostAsync(
                $"/v1/campaigns/{id}/import",
                new
                {
                    importId,
                    firstRow,
                    rows,
                }
            )
        ).As<ImportReceipt>();

    private Task<ImportReceipt> ImportAsync(string id, string importId, int firstRow, params Row[] rows) =>
        ImportAsync(server, id, importId, firstRow, rows);

    private sealed record Row(string? AuctionId, double Bid = 1, double Value = 3, bool Won = true);
}

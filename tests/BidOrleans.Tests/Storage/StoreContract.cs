using BidOrleans.Journal;

namespace BidOrleans.Tests.Storage;

/// <summary>What every store promises. Each is tested as a silo has it, with its grain state and reminders.</summary>
public abstract class StoreContract
{
    protected abstract string[] Settings { get; }

    [SkippableFact]
    public async Task A_log_reads_back_in_order_from_any_position_and_after_a_restart()
    {
        await using var silo = await TestSilo.StartAsync(Settings);
        var positions = await AppendAsync(silo.Store, "a", [1], [2, 2], new byte[70_000]);
        await AppendAsync(silo.Store, "ab", [9]);
        await silo.RestartAsync();

        Assert.Equal([1, 2, 70_000], await LengthsAsync(silo.Store, "a", 0));
        Assert.Equal([2, 70_000], await LengthsAsync(silo.Store, "a", positions[1]));
        Assert.Empty(await LengthsAsync(silo.Store, "a", positions[^1]));
        Assert.Empty(await LengthsAsync(silo.Store, "none", 0));
        Assert.Equal(
            (positions[^1], null),
            ((await silo.Store.ReadLastAsync("a"))?.Next, await silo.Store.ReadLastAsync("none"))
        );
        Assert.Equal(positions[1..], await silo.Store.ReadAsync("a", 0).Select(entry => entry.Next).ToListAsync());
    }

    [SkippableFact]
    public async Task Of_writers_at_one_position_exactly_one_lands()
    {
        await using var silo = await TestSilo.StartAsync(Settings);
        var position = 0L;
        for (var round = 0; round < 3; round++)
        {
            position = Assert.Single(
                (
                    await Task.WhenAll(
                        Enumerable.Range(1, 6).Select(length => silo.Store.AppendAsync("a", position, new byte[length]))
                    )
                ).OfType<long>()
            );
        }

        Assert.Equal(3, (await LengthsAsync(silo.Store, "a", 0)).Count);
    }

    [SkippableFact]
    public async Task A_long_log_of_the_largest_batches_is_trimmed_and_a_writer_that_slept_through_it_cannot_land()
    {
        await using var silo = await TestSilo.StartAsync(Settings);
        var largest = new byte[LogBatch.MaxBytes];
        var positions = await AppendAsync(silo.Store, "a", [1], largest, largest, [4], [5, 5]);

        await silo.Store.TrimAsync("a", positions[3]);

        foreach (var stale in positions[..^1])
            Assert.Null(await silo.Store.AppendAsync("a", stale, [7, 7, 7]));
        Assert.Equal([1, 2], await LengthsAsync(silo.Store, "a", 0));
        Assert.NotNull(await silo.Store.AppendAsync("a", positions[^1], [6]));
    }

    [SkippableFact]
    public async Task Files_never_change_and_list_in_pages()
    {
        await using var silo = await TestSilo.StartAsync(Settings);
        string[] names = [.. Enumerable.Range(0, 7).Select(i => $"list/{i}.!")];
        foreach (var name in names.Reverse().Append("listed/other"))
            await silo.Store.AddAsync(name, [1]);
        await silo.Store.AddAsync(names[0], [2]);
        await silo.Store.DeleteAsync(names[6]);
        await silo.Store.DeleteAsync("never/there");

        var (listed, cursor) = await silo.Store.ListAsync("list/", null, 4);
        var (rest, end) = await silo.Store.ListAsync("list/", cursor, 4);

        Assert.Equal(names[..6], listed.Concat(rest));
        Assert.Null(end);
        Assert.Equal([1], await silo.Store.GetAsync(names[0]));
        Assert.Null(await silo.Store.GetAsync(names[6]));
    }

    [SkippableFact]
    public async Task Deleting_a_folder_leaves_one_whose_name_starts_alike()
    {
        await using var silo = await TestSilo.StartAsync(Settings);
        foreach (var folder in (string[])["a", "ab"])
        {
            await AppendAsync(silo.Store, folder, [1]);
            await silo.Store.AddAsync($"{folder}/file", [1]);
        }

        await silo.Store.DeleteFolderAsync("a");

        Assert.Equal((0, null), ((await LengthsAsync(silo.Store, "a", 0)).Count, await silo.Store.GetAsync("a/file")));
        Assert.Equal(
            (1, 1),
            ((await LengthsAsync(silo.Store, "ab", 0)).Count, (await silo.Store.GetAsync("ab/file"))?.Length)
        );
    }

    [SkippableFact]
    public async Task Grain_state_refuses_a_stale_writer()
    {
        await using var silo = await TestSilo.StartAsync(Settings);
        var storage = silo.Services.GetRequiredKeyedService<Orleans.Storage.IGrainStorage>("bidorleans");
        var grain = GrainId.Create("test", "a.");
        var first = new GrainState<Messages.CampaignState>(new() { Fitted = 1 });
        var second = new GrainState<Messages.CampaignState>(new());
        await storage.WriteStateAsync("state", grain, first);
        await storage.ReadStateAsync("state", grain, second);
        await storage.WriteStateAsync("state", grain, first);

        Assert.Equal(1, second.State!.Fitted);
        await Assert.ThrowsAnyAsync<Orleans.Storage.InconsistentStateException>(() =>
            storage.WriteStateAsync("state", grain, second)
        );
    }

    [SkippableFact]
    public async Task Campaigns_whose_ids_are_alike_as_numbers_keep_their_own_settings()
    {
        await using var silo = await TestSilo.StartAsync(Settings);
        string[] ids = ["0a1", "A1", "a1"];
        foreach (var (seed, id) in ids.Index())
            await silo.Client.PutCampaignAsync(id, new() { Seed = seed });

        await silo.RestartAsync();

        var listed = (await silo.Client.ListCampaignsAsync()).Campaigns;
        Assert.Equal(ids.Index(), listed.Select(status => ((int)status.Settings.Seed, status.Id)));
    }

    [SkippableFact]
    public async Task A_reminder_is_in_one_of_any_two_ranges_that_make_up_the_ring_and_only_its_latest_tag_removes_it()
    {
        await using var silo = await TestSilo.StartAsync(Settings);
        var table = silo.Services.GetRequiredService<IReminderTable>();
        var entry = new ReminderEntry
        {
            GrainId = GrainId.Create("test", "a"),
            ReminderName = "later",
            StartAt = new(2100, 1, 1, 0, 0, 0, DateTimeKind.Utc),
            Period = TimeSpan.FromDays(30),
        };
        var stale = await table.UpsertRow(entry);
        var latest = await table.UpsertRow(entry);
        var hash = entry.GrainId.GetUniformHashCode();

        Assert.Single((await table.ReadRows(hash - 1, hash)).Reminders);
        Assert.Single((await table.ReadRows(hash + 1, hash)).Reminders);
        Assert.Empty((await table.ReadRows(hash, hash + 1)).Reminders);
        Assert.Empty((await table.ReadRows(hash, hash - 1)).Reminders);
        var read = Assert.Single((await table.ReadRows(entry.GrainId)).Reminders);
        Assert.Equal((entry.StartAt, entry.Period, latest), (read.StartAt, read.Period, read.ETag));
        Assert.False(await table.RemoveRow(entry.GrainId, "later", stale!));
        Assert.True(await table.RemoveRow(entry.GrainId, "later", latest!));
        Assert.Null(await table.ReadRow(entry.GrainId, "later"));
    }

    [SkippableFact]
    public async Task A_campaign_its_tickets_and_its_reminder_outlive_a_restart()
    {
        await using var silo = await TestSilo.StartAsync(Settings);
        const string Campaign = "Odd_id-ending.in.dot.";
        await silo.Client.PutCampaignAsync(Campaign);
        await silo.Client.TeachAsync(Campaign, 300);
        var before = await silo.Client.TeachAsync(Campaign, 5);
        var bid = await silo.Client.BidAsync(
            Campaign,
            new(0.7) { AuctionId = "a", MinModelVersion = before.ModelVersion }
        );
        var inFlight = await silo.Client.OutcomesOfAsync(Campaign, 100);

        await silo.RestartAsync();

        Assert.Equal(
            "train",
            Assert
                .Single((await silo.Services.GetRequiredService<IReminderTable>().ReadRows(0, 0)).Reminders)
                .ReminderName
        );
        Statuses.AssertSame(
            before with
            {
                Pending = 101,
                Notices = [],
            },
            Assert.Single((await silo.Client.ListCampaignsAsync()).Campaigns)
        );
        Assert.Equal(bid.Bid, (await silo.Client.BidAsync(Campaign, new(0.7) { AuctionId = "a" })).Bid);
        Assert.Equal(100, (await silo.Client.ReportManyAsync(Campaign, inFlight)).Accepted);
        await Wait.ForAsync(() => silo.Client.GetCampaignAsync(Campaign), status => status.FittedOutcomes == 405);
    }

    private static async Task<List<long>> AppendAsync(UnreliableStore store, string folder, params byte[][] batches)
    {
        List<long> positions = [0];
        foreach (var batch in batches)
            positions.Add((await store.AppendAsync(folder, positions[^1], batch))!.Value);
        return positions;
    }

    private static async Task<List<int>> LengthsAsync(UnreliableStore store, string folder, long position) =>
        await store.ReadAsync(folder, position).Select(entry => entry.Batch.Length).ToListAsync();
}

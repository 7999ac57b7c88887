using System.Text.Json.Nodes;
using BidOrleans.Journal;
using BidOrleans.Journal.Migrations;
using BidOrleans.Storage;

namespace BidOrleans.Tests.Releases;

/// <summary>Migrates what the real silo of 0.3.0 left, through kills, rivals and damage.</summary>
public sealed class MigrationTests
{
    [SkippableTheory, InlineData(StoreKind.Embedded), InlineData(StoreKind.Postgres), InlineData(StoreKind.Azure)]
    public async Task A_migration_that_is_killed_again_and_again_loses_nothing_and_the_next_start_finishes_it(
        StoreKind kind
    )
    {
        using var fixture = await ReleaseFixture.LoadAsync(kind);
        await using (var server = await fixture.StartUnmigratedAsync())
        {
            var store = new UnreliableStore(Unhidden(server));
            var states = new States(server.Services.GetRequiredService<IStateStore>(), store);

            // Each run dies a little later, just before a write or just after one, until half of the work is done.
            var kills = 0;
            while ((await store.ListAllAsync("catalog/")).Count > fixture.Then.Campaigns.Length / 2)
            {
                var life = 7 * ++kills;
                store.AroundChange = () =>
                    _ = Interlocked.Decrement(ref life) >= 0 ? 0 : throw new OperationCanceledException();
                await Assert.ThrowsAnyAsync<OperationCanceledException>(() => MigrateAsync(store, states));
            }

            Assert.InRange(kills, 8, 100);
            Assert.NotEmpty(await store.ListAllAsync("catalog/"));
        }

        await AssertMigratedAsync(fixture);
    }

    [SkippableFact]
    public async Task A_silo_process_that_is_killed_as_it_migrates_finishes_at_its_next_start()
    {
        Machine.NeedTime();
        using var fixture = await ReleaseFixture.LoadAsync(StoreKind.Embedded);
        using (var silo = new Tool("bidorleans-silo", Tool.SiloFlags(fixture["embedded"], out _)))
        {
            while (!(silo.Output + silo.Errors).Contains("has been migrated", StringComparison.Ordinal))
            {
                Assert.False(silo.HasExited, silo.Errors);
                await Task.Delay(1);
            }
        }

        await AssertMigratedAsync(fixture);
    }

    [SkippableTheory, InlineData(StoreKind.Embedded), InlineData(StoreKind.Postgres), InlineData(StoreKind.Azure)]
    public async Task Silos_that_start_together_migrate_each_campaign_once(StoreKind kind)
    {
        using var fixture = await ReleaseFixture.LoadAsync(kind);
        await using (var server = await fixture.StartUnmigratedAsync())
        {
            var (store, states) = (Unhidden(server), server.Services.GetRequiredService<IStateStore>());
            await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => Task.Run(() => MigrateAsync(store, states))));
        }

        await AssertMigratedAsync(fixture);
    }

    [Fact]
    public async Task A_copy_of_an_old_log_that_has_since_changed_is_made_again()
    {
        using var fixture = await ReleaseFixture.LoadAsync(StoreKind.Embedded);
        await using (var server = await fixture.StartUnmigratedAsync())
        {
            var state = (await server.Services.GetRequiredService<IStateStore>().ReadAsync("total")).State!;
            await server.Store.AppendAsync(
                StoreLayout.Folder("total", state.Incarnation),
                0,
                new LogBatch { IsCopy = true }.Encode()
            );
        }

        await AssertMigratedAsync(fixture);
    }

    [Fact]
    public async Task An_old_log_is_sealed_before_it_is_copied_so_that_an_old_silo_can_add_nothing()
    {
        using var fixture = await ReleaseFixture.LoadAsync(StoreKind.Embedded);
        await using var server = await fixture.StartUnmigratedAsync();
        var folder = await OldFolderAsync(server, "total");
        var known = (await server.Store.ReadLastAsync(folder))!.Value.Next;

        await new OldLog(server.Store, folder).SealAsync();

        // An old silo then finds that the log has moved on, and refuses the next batch as one of a newer release.
        Assert.Null(await server.Store.AppendAsync(folder, known, [5]));
        var seal = Assert.Single(await server.Store.ReadAsync(folder, known).ToListAsync()).Batch.ToArray();
        Assert.Equal((6, true), (seal[0], Codec.IsWhole(seal)));
        Assert.Equal(503, (await server.Api.GetAsync("/v1/campaigns/total")).Status);
    }

    [Fact]
    public async Task A_damaged_log_stays_damaged_and_is_kept_and_the_other_campaigns_are_whole()
    {
        using var fixture = await ReleaseFixture.LoadAsync(StoreKind.Embedded);
        string folder;
        await using (var before = await fixture.StartUnmigratedAsync())
        {
            folder = await OldFolderAsync(before, "total");
            await before.Store.AppendAsync(
                folder,
                (await before.Store.ReadLastAsync(folder))!.Value.Next,
                [5, 1, 2, 3]
            );
        }

        await using var server = await fixture.StartAsync();

        var damaged = await server.Client.GetCampaignAsync("total");
        Assert.Equal(["damaged-log"], damaged.WarningCodes);
        Assert.Equal((double)fixture.Then["total"].Status["spend"]!, damaged.Spend);
        Assert.NotNull(await server.Store.ReadLastAsync(folder));
        Assert.Equal(
            (double)fixture.Then["daily"].Status["spend"]!,
            (await server.Client.GetCampaignAsync("daily")).Spend
        );
    }

    [Theory, InlineData(3), InlineData(4)]
    public async Task An_export_of_a_format_that_was_never_released_is_refused_by_name(int version)
    {
        await using var server = await TestServer.StartAsync();

        var answer = await server.Api.PostAsync(
            "/v1/campaigns/c/restore",
            System.Text.Encoding.UTF8.GetBytes($$"""{"format":"bidorleans-export","version":{{version}}}""")
        );

        Assert.Equal(400, answer.Status);
        Assert.Contains($"format {version}, which no release", answer.Text, StringComparison.Ordinal);
    }

    private static UnreliableStore Unhidden(TestServer server)
    {
        server.Store.Hidden = null;
        return server.Store;
    }

    private static async Task<string> OldFolderAsync(TestServer server, string id) =>
        $"campaigns/{id}-{(await server.Services.GetRequiredService<IStateStore>().ReadAsync(id)).State!.Incarnation:x16}";

    private static Task MigrateAsync(IStore store, IStateStore states) =>
        new StoreMigration(store, states, (_, _) => { }).RunAsync(default);

    private static async Task AssertMigratedAsync(ReleaseFixture fixture)
    {
        await using var server = await fixture.StartAsync();

        Assert.Empty(await server.Store.ListAllAsync("catalog/"));
        Assert.Empty(await server.Store.ListAllAsync("campaigns/"));
        foreach (var then in fixture.Then.Campaigns)
        {
            var now = (await server.Api.GetAsync(then.Path)).As<JsonNode>();
            foreach (var figure in (string[])["outcomes", "wins", "spend", "modelVersion"])
                Assert.Equal((then.Id, figure, (double)then.Status[figure]!), (then.Id, figure, (double)now[figure]!));
            Assert.DoesNotContain("damaged", now["warningCodes"]!.ToJsonString(), StringComparison.Ordinal);

            var wins = then.Outcomes.Where(outcome => outcome is { Reported: true, Won: true }).ToList();
            var receipt = await server.Client.ReportManyAsync(
                then.Id,
                [.. wins.Select(win => new Outcome(win.Ticket, Won: true))]
            );
            Assert.Equal((then.Id, wins.Count), (then.Id, receipt.Duplicates));
        }
    }

    /// <summary>States whose writes are changes of the store too.</summary>
    private sealed class States(IStateStore real, UnreliableStore store) : IStateStore
    {
        public Task<StoredState> ReadAsync(string key) => real.ReadAsync(key);

        public Task<string?> WriteAsync(string key, StoredState next) =>
            store.ChangeAsync(() => real.WriteAsync(key, next));
    }
}

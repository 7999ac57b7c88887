namespace BidOrleans.Journal.Migrations;

/// <summary>
/// Migrates the campaigns and markets that an earlier release stored. Each is copied to a new folder, and writing its
/// state then switches it over. The old folder goes last, and the old catalog lists what is still to do. So a migration
/// can be killed at any point, and several silos can run it at once.
/// </summary>
/// <param name="store">The store, which is open.</param>
/// <param name="states">Its campaigns' states.</param>
/// <param name="report">Is told of each campaign, with what went wrong, if anything did.</param>
internal sealed class StoreMigration(IStore store, IStateStore states, Action<string, string?> report)
{
    private const string OldCatalog = "catalog/";
    private const int AtOnce = 8;
    private const int Attempts = 20;

    public async Task RunAsync(CancellationToken cancellation)
    {
        foreach (var some in (await store.ListAllAsync(OldCatalog)).Chunk(AtOnce))
        {
            cancellation.ThrowIfCancellationRequested();
            await Task.WhenAll(some.Select(TryMigrateAsync));
        }
    }

    /// <summary>
    /// One campaign that cannot be migrated stops no other. It stays in the old catalog for the next start.
    /// </summary>
    private async Task TryMigrateAsync(string entry)
    {
        var id = entry[OldCatalog.Length..^1];
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                await MigrateAsync(id, entry);
                return;
            }
            catch (StoreException) when (attempt < Attempts)
            {
                // Another silo may have got further. The next attempt goes on from there.
            }
            catch (Exception failure) when (failure is not OperationCanceledException)
            {
                // If it is the store that has failed, this throws too, and the silo does not start.
                await store.GetAsync(entry);
                report(id, failure.Message);
                return;
            }
        }
    }

    private async Task MigrateAsync(string id, string entry)
    {
        if (await store.GetAsync(entry) is not { } bytes)
            return;

        var incarnation = BitConverter.ToInt64(bytes, 1);
        var old = $"campaigns/{id}-{incarnation:x16}";
        if (await ReadUnmigratedAsync(id, incarnation) is { } stored)
            report(id, await CopyAsync(id, old, stored));

        if (await store.GetAsync(DamageMark(old)) is null)
            await store.DeleteFolderAsync(old);
        await store.DeleteAsync(entry);
    }

    /// <summary>The old folder of a damaged campaign is kept, with this file in it.</summary>
    private static string DamageMark(string old) => $"{old}/damaged";

    /// <summary>Null too where the catalog's entry is left from a creation or a deletion that was cut short.</summary>
    private async Task<StoredState?> ReadUnmigratedAsync(string id, long incarnation) =>
        await states.ReadAsync(id) is { State: { Format: < StoredFormat.Current, BarredUntil: 0 } state } stored
        && state.Incarnation == incarnation
            ? stored
            : null;

    private async Task<string?> CopyAsync(string id, string old, StoredState stored)
    {
        var state = stored.State!;
        var folder = StoreLayout.Folder(id, state.Incarnation);
        // A model that cannot be converted is passed on as it is, to be fitted again.
        Task<byte[]?> ReadAsync(string? file) =>
            ReadModelAsync(old, file, bytes => ModelMigration.Upgrade(bytes) ?? bytes);
        var migration = new CampaignMigration(
            new(state, await ReadAsync(state.Model?.File), await ReadAsync(state.Checkpoint))
        );
        var oldLog = new OldLog(store, old);
        var copy = await LogCopy.OpenAsync(
            store,
            folder,
            async () => (await states.ReadAsync(id)).Tag == stored.Tag,
            discard: async () =>
            {
                // A new tag keeps any other silo from switching to the copy that is about to go.
                await states.WriteAsync(id, stored);
                await store.DeleteFolderAsync(folder);
            }
        );
        string? damage = null;
        try
        {
            await oldLog.SealAsync();
            await CopyLogAsync(oldLog, migration, copy);
        }
        catch (InvalidDataException failure)
        {
            // The new log ends in a batch that cannot be read, so the campaign says that it is damaged, as it did.
            damage = failure.Message;
            await copy.AppendAsync([0]);
            await store.AddAsync(DamageMark(old), [1]);
        }

        var migrated = await CopyModelsAsync(old, folder, migration.Finish());
        ImportProgress[] imports =
        [
            .. oldLog
                .Imports.Concat(state.Imports)
                .GroupBy(import => import.Id, (_, all) => all.MaxBy(import => import.Rows)),
        ];
        await store.AddAsync(StoreLayout.CatalogEntry(id), Codec.Encode(new CatalogEntry(state.Incarnation)));
        await copy.CheckWholeAsync();
        await states.WriteAsync(
            id,
            stored with
            {
                State = migrated with { Imports = [.. imports.TakeLast(CampaignState.MaxImports)] },
            }
        );
        return damage;
    }

    private static async Task CopyLogAsync(OldLog log, CampaignMigration migration, LogCopy copy)
    {
        LogBatch? page = null;
        var pageBytes = 0;
        try
        {
            await foreach (var (old, bytes) in log.ReadAsync())
            {
                var batch = migration.Copy(old);
                if (page is not null && !page.CanMergeWith(batch, pageBytes + bytes))
                {
                    await copy.AppendAsync(page.Encode());
                    (page, pageBytes) = (null, 0);
                }

                page = page?.MergeWith(batch) ?? batch;
                pageBytes += bytes;
            }
        }
        catch (InvalidDataException) when (page is not null)
        {
            await copy.AppendAsync(page.Encode());
            throw;
        }

        if (page is not null)
            await copy.AppendAsync(page.Encode());
        if (migration.CopyBooks() is { } books)
            await copy.AppendAsync(books.Encode());
    }

    /// <summary>
    /// Gives null if the model's file is missing or damaged, and the campaign then fits it again, as it would have.
    /// </summary>
    private async Task<byte[]?> ReadModelAsync(string folder, string? file, Func<byte[], byte[]?> convert)
    {
        try
        {
            return file is not null && await store.GetAsync(StoreLayout.Model(folder, file)) is { } bytes
                ? convert(bytes)
                : null;
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    /// <summary>
    /// Files keep their names. An earlier model that cannot be converted can no longer be gone back to.
    /// </summary>
    private async Task<CampaignState> CopyModelsAsync(string old, string folder, CampaignArchive migrated)
    {
        async Task<bool> WriteAsync(string? file, byte[]? bytes)
        {
            if (file is not null && bytes is not null)
                await store.AddAsync(StoreLayout.Model(folder, file), bytes);
            return bytes is not null;
        }

        async Task<bool> ConvertAsync(string? file) =>
            await WriteAsync(file, await ReadModelAsync(old, file, ModelMigration.Upgrade));

        var state = migrated.State;
        await WriteAsync(state.Model?.File, migrated.Snapshot);
        await WriteAsync(state.Checkpoint, migrated.Checkpoint);
        List<KeptModel> kept = [];
        foreach (var earlier in state.KeptModels)
        {
            if (earlier.Model.File != state.Model?.File && !await ConvertAsync(earlier.Model.File))
                continue;
            if (earlier.Checkpoint != state.Checkpoint)
                await ConvertAsync(earlier.Checkpoint);
            kept.Add(earlier);
        }

        return state with
        {
            KeptModels = [.. kept],
        };
    }
}

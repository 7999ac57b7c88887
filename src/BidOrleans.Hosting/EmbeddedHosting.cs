using BidOrleans.Grains;
using BidOrleans.Storage;
using BidOrleans.Storage.Embedded;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Runtime.Hosting;

namespace BidOrleans;

internal static class EmbeddedHosting
{
    public static ISiloBuilder UseEmbeddedStore(this ISiloBuilder silo, string folder)
    {
        silo.Services.AddSingleton(_ => new SqliteDatabase(folder))
            .AddSingleton<IStore, SqliteStore>()
            .AddSingleton<IReminderTable, SqliteReminderTable>()
            .AddGrainStorage(GrainStateStore.Provider, (provider, _) =>
                new SqliteGrainStorage(provider.GetRequiredService<SqliteDatabase>())
            );
        StoreAdvice.Add(silo.Services, provider =>
            [_ => AboutExposedFiles(provider.GetRequiredService<SqliteDatabase>())]
        );
        return silo.AddReminders();
    }

    private static Task<IEnumerable<string>> AboutExposedFiles(SqliteDatabase database) =>
        Task.FromResult(
            database.ExposedFiles.Select(path =>
                $"Other users may be able to read {path}, and this silo cannot change its mode. Make the silo's user its owner, or choose another --data folder."
            )
        );
}

using BidOrleans.Storage;

namespace BidOrleans.Tests.Support;

/// <summary>A real store, with the faults of a network put in front of it.</summary>
internal sealed class UnreliableStore(IStore real) : IStore
{
    public bool IsAway { get; set; }

    /// <summary>The next append lands, and its answer is lost.</summary>
    public bool LosesNextAnswer { get; set; }

    /// <summary>Appends wait for this.</summary>
    public Task Appends { get; set; } = Task.CompletedTask;

    public int AppendCount { get; private set; }

    private IStore Real => IsAway ? throw new StoreException("The store is away.") : real;

    public Task OpenAsync(CancellationToken cancellation) => real.OpenAsync(cancellation);

    public async Task<long?> AppendAsync(string folder, long position, byte[] batch)
    {
        AppendCount++;
        await Appends;
        var next = await Real.AppendAsync(folder, position, batch);
        (var lost, LosesNextAnswer) = (LosesNextAnswer, false);
        return lost ? throw new StoreException("The answer was lost.") : next;
    }

    public IAsyncEnumerable<LogEntry> ReadAsync(string folder, long position) => Real.ReadAsync(folder, position);

    public Task TrimAsync(string folder, long position) => Real.TrimAsync(folder, position);

    public Task DeleteFolderAsync(string folder) => Real.DeleteFolderAsync(folder);

    public Task AddAsync(string name, byte[] content) => Real.AddAsync(name, content);

    public Task<byte[]?> GetAsync(string name) => Real.GetAsync(name);

    public Task DeleteAsync(string name) => Real.DeleteAsync(name);

    public Task<(List<string> Names, string? Next)> ListAsync(string prefix, string? cursor, int limit) =>
        Real.ListAsync(prefix, cursor, limit);

    /// <summary>Puts one in front of whichever store a silo has registered.</summary>
    public static void Wrap(IServiceCollection services)
    {
        var real = services.Last(service => service.ServiceType == typeof(IStore));
        services.AddSingleton<IStore>(provider => new UnreliableStore(
            (IStore)(
                real.ImplementationFactory?.Invoke(provider)
                ?? ActivatorUtilities.CreateInstance(provider, real.ImplementationType!)
            )
        ));
    }
}

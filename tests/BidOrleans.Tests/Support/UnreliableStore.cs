using System.Collections.Concurrent;
using BidOrleans.Storage;

namespace BidOrleans.Tests.Support;

/// <summary>
/// A real store, with the faults of a network put in front of it. The benchmarks count bytes with it.
/// </summary>
internal sealed class UnreliableStore(IStore real) : IStore
{
    private long logBytesRead;
    private long bytesWritten;

    public bool IsAway { get; set; }

    /// <summary>The next append lands, and its answer is lost.</summary>
    public bool LosesNextAnswer { get; set; }

    /// <summary>Appends wait for this.</summary>
    public Task Appends { get; set; } = Task.CompletedTask;

    /// <summary>A read of a file waits for this.</summary>
    public Func<string, Task> Reads { get; set; } = _ => Task.CompletedTask;

    /// <summary>A write of a file waits for this.</summary>
    public Func<string, Task> Writes { get; set; } = _ => Task.CompletedTask;

    /// <summary>Is shown the folder and the bytes of each append.</summary>
    public Action<string, byte[]> OnAppend { get; set; } = (_, _) => { };

    /// <summary>Runs before each change of the store, and again after it.</summary>
    public Action AroundChange { get; set; } = () => { };

    /// <summary>Files whose names start with this are not listed.</summary>
    public string? Hidden { get; set; }

    public int AppendCount { get; private set; }

    /// <summary>The folder of each log whose last batch has been asked for.</summary>
    public ConcurrentQueue<string> LastBatchReads { get; } = new();

    public long LogBytesRead => logBytesRead;

    public long BytesWritten => bytesWritten;

    private IStore Real => IsAway ? throw new StoreException("The store is away.") : real;

    public Task OpenAsync(CancellationToken cancellation) => real.OpenAsync(cancellation);

    public async Task<long?> AppendAsync(string folder, long position, byte[] batch)
    {
        AppendCount++;
        OnAppend(folder, batch);
        Interlocked.Add(ref bytesWritten, batch.Length);
        await Appends;
        var next = await ChangeAsync(() => Real.AppendAsync(folder, position, batch));
        var lost = LosesNextAnswer;
        LosesNextAnswer = false;
        return lost ? throw new StoreException("The answer was lost.") : next;
    }

    public IAsyncEnumerable<LogEntry> ReadAsync(string folder, long position) =>
        Real.ReadAsync(folder, position)
            .Select(entry =>
            {
                Interlocked.Add(ref logBytesRead, entry.Batch.Length);
                return entry;
            });

    public Task<LogEntry?> ReadLastAsync(string folder)
    {
        LastBatchReads.Enqueue(folder);
        return Real.ReadLastAsync(folder);
    }

    public Task TrimAsync(string folder, long position) => Real.TrimAsync(folder, position);

    public Task DeleteFolderAsync(string folder) => ChangeAsync(() => Real.DeleteFolderAsync(folder));

    public async Task AddAsync(string name, byte[] content)
    {
        Interlocked.Add(ref bytesWritten, content.Length);
        await Writes(name);
        await ChangeAsync(() => Real.AddAsync(name, content));
    }

    public async Task<byte[]?> GetAsync(string name)
    {
        await Reads(name);
        return await Real.GetAsync(name);
    }

    public Task DeleteAsync(string name) => ChangeAsync(() => Real.DeleteAsync(name));

    public Task<(List<string> Names, string? Next)> ListAsync(string prefix, string? cursor, int limit) =>
        prefix == Hidden ? Task.FromResult<(List<string>, string?)>(([], null)) : Real.ListAsync(prefix, cursor, limit);

    /// <summary>Puts one in front of whichever store a silo has registered.</summary>
    public static void Wrap(IServiceCollection services, string? hidden = null)
    {
        var real = services.Last(service => service.ServiceType == typeof(IStore));
        services.AddSingleton<IStore>(provider => new UnreliableStore(
            (IStore)(
                real.ImplementationFactory?.Invoke(provider)
                ?? ActivatorUtilities.CreateInstance(provider, real.ImplementationType!)
            )
        )
        {
            Hidden = hidden,
        });
    }

    public async Task<T> ChangeAsync<T>(Func<Task<T>> change)
    {
        AroundChange();
        var result = await change();
        AroundChange();
        return result;
    }

    private async Task ChangeAsync(Func<Task> change)
    {
        AroundChange();
        await change();
        AroundChange();
    }
}

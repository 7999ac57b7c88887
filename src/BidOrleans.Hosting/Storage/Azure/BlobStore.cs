using System.Text;
using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;

namespace BidOrleans.Storage.Azure;

/// <summary>The Azure store, in one deployment's container.</summary>
internal sealed class BlobStore(BlobContainerClient container) : IStore
{
    private const string FormatFile = "format";

    public async Task OpenAsync(CancellationToken cancellation)
    {
        await BlobCalls
            .GuardAsync(() => container.CreateIfNotExistsAsync(cancellationToken: cancellation))
            .ConfigureAwait(false);
        await RefuseHierarchicalNamespaceAsync(cancellation).ConfigureAwait(false);
        var ours = $"{StoredFormat.Current}";
        await AddAsync(FormatFile, Encoding.ASCII.GetBytes(ours)).ConfigureAwait(false);
        var format = Encoding.ASCII.GetString(await GetAsync(FormatFile).ConfigureAwait(false) ?? []);
        if (!int.TryParse(format, out var version))
            throw StoreException.NewerFormat($"The container {container.Name}", format);
        StoreException.CheckFormat($"The container {container.Name}", version);
        if (version < StoredFormat.Current)
        {
            var marker = container.GetBlobClient(FormatFile);
            await BlobCalls
                .GuardAsync(() => marker.UploadAsync(new BinaryData(ours), overwrite: true, cancellation))
                .ConfigureAwait(false);
        }
    }

    public Task<long?> AppendAsync(string folder, long position, byte[] batch) =>
        new BlobLog(container, folder).AppendAsync(position, batch);

    public IAsyncEnumerable<LogEntry> ReadAsync(string folder, long position) =>
        new BlobLog(container, folder).ReadAsync(position);

    public Task<LogEntry?> ReadLastAsync(string folder) => new BlobLog(container, folder).ReadLastAsync();

    public Task TrimAsync(string folder, long position) => new BlobLog(container, folder).TrimAsync(position);

    public async Task DeleteFolderAsync(string folder)
    {
        foreach (var blob in await container.ListAllAsync($"{folder}/").ConfigureAwait(false))
            await container.RemoveAsync(blob.Name).ConfigureAwait(false);
    }

    public Task AddAsync(string name, byte[] content) =>
        BlobCalls.GuardAsync(async () =>
        {
            try
            {
                await container
                    .GetBlobClient(name)
                    .UploadAsync(new BinaryData(content), overwrite: false)
                    .ConfigureAwait(false);
                return true;
            }
            catch (RequestFailedException exists)
                when (exists.ErrorCode == BlobErrorCode.BlobAlreadyExists
                    || exists.ErrorCode == BlobErrorCode.ConditionNotMet
                )
            {
                return false;
            }
        });

    public async Task<byte[]?> GetAsync(string name) =>
        (await container.DownloadAsync(name).ConfigureAwait(false))?.ToArray();

    public Task DeleteAsync(string name) => container.RemoveAsync(name);

    public Task<(List<string> Names, string? Next)> ListAsync(string prefix, string? cursor, int limit) =>
        BlobCalls.GuardAsync(async () =>
        {
            // Azure may end a page before it has found anything, and still have more.
            var pages = container
                .GetBlobsAsync(BlobTraits.None, BlobStates.None, prefix, default)
                .AsPages(cursor, limit);
            var page = await pages.FirstOrDefaultAsync(found => found.Values.Count > 0).ConfigureAwait(false);
            var names = page?.Values.Select(blob => blob.Name).ToList() ?? [];
            return (names, string.IsNullOrEmpty(page?.ContinuationToken) ? null : page.ContinuationToken);
        });

    /// <summary>
    /// Such an account lists directories among the blobs, and will not delete them as it does blobs. The Blob Data
    /// roles may not ask, so an account that does not say is taken to be without one.
    /// </summary>
    private async Task RefuseHierarchicalNamespaceAsync(CancellationToken cancellation)
    {
        var asking = container.GetAccountInfoAsync(cancellation);
        await ((Task)asking).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (asking is { IsCompletedSuccessfully: true, Result.Value.IsHierarchicalNamespaceEnabled: true })
        {
            throw new StoreException(
                "The storage account has a hierarchical namespace (Data Lake Storage), which BidOrleans cannot use. Give it an account without one."
            );
        }
    }
}

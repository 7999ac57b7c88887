namespace BidOrleans.Ports;

/// <summary>The cluster secret as a file in the embedded store's folder, where a client needs no SQLite.</summary>
internal sealed class FolderSecret(string folder) : ClusterSecret
{
    private readonly string path = Path.GetFullPath(Path.Combine(folder, Name));

    protected override async Task<byte[]?> ReadAsync(CancellationToken cancellation)
    {
        try
        {
            var secret = await File.ReadAllBytesAsync(path, cancellation).ConfigureAwait(false);
            return secret.Length == Bytes ? secret : null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    // The silo holds the folder's lock, so there is no other writer. A file that a crash cut short is replaced.
    protected override async Task AddIfMissingAsync(byte[] secret, CancellationToken cancellation)
    {
        if (await ReadAsync(cancellation).ConfigureAwait(false) is not null)
            return;
        try
        {
            File.Delete(path);
            using var file = OwnerOnly.Open(path, FileMode.CreateNew);
            await file.WriteAsync(secret, cancellation).ConfigureAwait(false);
        }
        catch (IOException)
        {
            // A silo must start on a full disk, so that campaigns can be deleted. It warns that it has no secret.
        }
    }
}

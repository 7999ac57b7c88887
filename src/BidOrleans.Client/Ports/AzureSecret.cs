using System.Net;
using Azure;
using Azure.Data.Tables;

namespace BidOrleans.Ports;

/// <summary>
/// The cluster secret in the membership table, the only table that a gateway reads. Its partition cannot clash with
/// Orleans', which is the deployment's name and so has no hyphen.
/// </summary>
internal sealed class AzureSecret(TableClient table) : ClusterSecret
{
    private const string Column = "Secret";

    protected override async Task<byte[]?> ReadAsync(CancellationToken cancellation)
    {
        var row = await table
            .GetEntityIfExistsAsync<TableEntity>(Name, Name, cancellationToken: cancellation)
            .ConfigureAwait(false);
        return row.HasValue ? row.Value!.GetBinary(Column) : null;
    }

    protected override async Task AddIfMissingAsync(byte[] secret, CancellationToken cancellation)
    {
        await table.CreateIfNotExistsAsync(cancellation).ConfigureAwait(false);
        try
        {
            var row = new TableEntity(Name, Name) { [Column] = secret };
            await table.AddEntityAsync(row, cancellation).ConfigureAwait(false);
        }
        catch (RequestFailedException exists) when (exists.Status == (int)HttpStatusCode.Conflict)
        {
            // Another silo came first.
        }
    }
}

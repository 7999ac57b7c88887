using Azure.Storage.Blobs;
using BidOrleans.Grains;
using BidOrleans.Storage;
using BidOrleans.Storage.Azure;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;

namespace BidOrleans;

internal static class AzureHosting
{
    public static BlobServiceClient Blobs(this AzureAccount azure) => azure.Connect<BlobServiceClient>(
        connection => new(connection, AzureAccount.WithRetries(new BlobClientOptions())),
        (uri, identity) => new(uri, identity, AzureAccount.WithRetries(new BlobClientOptions())));

    public static ISiloBuilder UseAzureStore(this ISiloBuilder silo, AzureAccount azure)
    {
        var (blobs, tables) = (azure.Blobs(), azure.Tables());
        silo.Services.AddSingleton<IStore>(new BlobStore(blobs.GetBlobContainerClient(azure.Container)));
        return silo
            .UseAzureTableReminderService(options => (options.TableServiceClient, options.TableName) = (tables, azure.ReminderTable))
            .AddAzureBlobGrainStorage(StoreLayout.StateProvider, options =>
                (options.BlobServiceClient, options.ContainerName, options.GrainStorageSerializer) = (blobs, azure.Container, JsonStateSerializer.Instance));
    }

    /// <summary>Orleans' defaults take a minute to notice a frozen silo, and longer to restart after all have died.</summary>
    public static ISiloBuilder UseAzureMembership(this ISiloBuilder silo, AzureAccount azure)
    {
        var tables = azure.Tables();
        return silo
            .UseAzureStorageClustering(options => (options.TableServiceClient, options.TableName) = (tables, azure.MembershipTable))
            .Configure<ClusterMembershipOptions>(options =>
            {
                (options.ProbeTimeout, options.MinProbeTimeout, options.MaxProbeTimeout) = (TimeSpan.FromSeconds(2), TimeSpan.FromSeconds(2), TimeSpan.FromSeconds(6));
                (options.TableRefreshTimeout, options.IAmAliveTablePublishTimeout) = (TimeSpan.FromSeconds(5), TimeSpan.FromSeconds(5));
            })
            .Configure<SiloMessagingOptions>(options => options.ClientGatewayShutdownNotificationTimeout = TimeSpan.FromSeconds(1));
    }
}

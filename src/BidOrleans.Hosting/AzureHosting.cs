using Azure.Core;
using Azure.Core.Pipeline;
using Azure.Storage.Blobs;
using BidOrleans.Grains;
using BidOrleans.Storage;
using BidOrleans.Storage.Azure;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;

namespace BidOrleans;

internal static class AzureHosting
{
    public static BlobServiceClient Blobs(this AzureAccount azure, HttpPipelinePolicy? eachAttempt = null)
    {
        var options = AzureAccount.WithRetries(new BlobClientOptions());
        if (eachAttempt is not null)
            options.AddPolicy(eachAttempt, HttpPipelinePosition.PerRetry);
        return azure.Connect<BlobServiceClient>(
            connection => new(connection, options),
            (uri, identity) => new(uri, identity, options)
        );
    }

    public static ISiloBuilder UseAzureStore(this ISiloBuilder silo, AzureAccount azure)
    {
        var counter = new RequestCounter();
        var blobs = azure.Blobs(counter);
        var tables = azure.Tables();
        silo.Services.AddSingleton<IStore>(provider =>
        {
            provider
                .GetRequiredService<SiloMetrics>()
                .Meter.CreateObservableCounter(
                    "bidorleans.silo.blob_requests",
                    () => counter.Requests,
                    description: "Requests to Azure's blob service, retries included."
                );
            return new BlobStore(blobs.GetBlobContainerClient(azure.Container));
        });
        return silo.UseAzureTableReminderService(options =>
            {
                options.TableServiceClient = tables;
                options.TableName = azure.ReminderTable;
            })
            .AddAzureBlobGrainStorage(GrainStateStore.Provider, options =>
            {
                options.BlobServiceClient = blobs;
                options.ContainerName = azure.Container;
                options.GrainStorageSerializer = JsonStateSerializer.Instance;
            });
    }

    /// <summary>Orleans' defaults are slow to notice a frozen silo, and to restart after all have died.</summary>
    public static ISiloBuilder UseAzureMembership(this ISiloBuilder silo, AzureAccount azure)
    {
        var tables = azure.Tables();
        return silo.UseAzureStorageClustering(options =>
            {
                options.TableServiceClient = tables;
                options.TableName = azure.MembershipTable;
            })
            .ConfigureServices(OutageAwareMembershipTable.Wrap)
            .Configure<ClusterMembershipOptions>(options =>
            {
                options.ProbeTimeout = TimeSpan.FromSeconds(2);
                options.MinProbeTimeout = TimeSpan.FromSeconds(2);
                options.MaxProbeTimeout = TimeSpan.FromSeconds(6);
                options.TableRefreshTimeout = TimeSpan.FromSeconds(5);
                options.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(5);
            })
            .Configure<SiloMessagingOptions>(options =>
                options.ClientGatewayShutdownNotificationTimeout = TimeSpan.FromSeconds(1)
            );
    }

    internal sealed class RequestCounter : HttpPipelineSynchronousPolicy
    {
        private long requests;

        public long Requests => requests;

        public override void OnSendingRequest(HttpMessage message) => Interlocked.Increment(ref requests);
    }
}

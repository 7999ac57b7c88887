using System.Net;
using Azure;
using Azure.Storage.Blobs;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace BidOrleans;

/// <summary>Warns, as a silo starts, of what works on an emulator and goes wrong on a real storage account.</summary>
internal sealed partial class AzureAdvice(BlobServiceClient blobs, IPAddress siloAddress, ILogger<AzureAdvice> logger)
    : IHostedLifecycleService
{
    public static string? AboutAddress(Uri account, IPAddress siloAddress) =>
        IPAddress.IsLoopback(siloAddress) && !account.IsLoopback
            ? $"This silo advertises the loopback address {siloAddress} in a storage account on another machine, so no other machine can reach it. Set BidOrleans:SiloAddress to this machine's address."
            : null;

    /// <summary>Null too if the account does not say, as when the identity may not read its properties.</summary>
    public static async Task<string?> AboutSoftDeleteAsync(BlobServiceClient blobs, CancellationToken cancellation)
    {
        try
        {
            var retention = (await blobs.GetPropertiesAsync(cancellation).ConfigureAwait(false))
                .Value
                .DeleteRetentionPolicy;
            return retention is { Enabled: true }
                ? $"The storage account has blob soft delete on, so every model and log segment that is replaced is billed for {retention.Days} more days. Turn it off for this account."
                : null;
        }
        catch (Exception failure) when (failure is RequestFailedException or AggregateException)
        {
            return null;
        }
    }

    public Task StartingAsync(CancellationToken cancellationToken)
    {
        if (AboutAddress(blobs.Uri, siloAddress) is { } advice)
            Warn(advice);
        return Task.CompletedTask;
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public async Task StartedAsync(CancellationToken cancellationToken)
    {
        if (await AboutSoftDeleteAsync(blobs, cancellationToken).ConfigureAwait(false) is { } advice)
            Warn(advice);
    }

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    [LoggerMessage(30, LogLevel.Warning, "{Advice}")]
    private partial void Warn(string advice);
}

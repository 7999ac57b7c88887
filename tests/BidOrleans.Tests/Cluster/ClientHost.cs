using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Hosting;

namespace BidOrleans.Tests.Cluster;

/// <summary>A program that uses the .NET client, as the manual shows it.</summary>
internal sealed class ClientHost(IHost host) : IAsyncDisposable
{
    public BidOrleansClient Client => host.Services.GetRequiredService<BidOrleansClient>();

    /// <summary>Settings are NAME=VALUE, within the BidOrleans section.</summary>
    public static async Task<ClientHost> StartAsync(params string[] settings)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Configuration.AddCommandLine([.. settings.Select(setting => $"--BidOrleans:{setting}")]);
        builder.Services.AddBidOrleansClient(builder.Configuration);
        var host = builder.Build();
        using var limit = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        try
        {
            await host.StartAsync(limit.Token);
            return new(host);
        }
        catch
        {
            host.Dispose();
            throw;
        }
    }

    public static async Task AssertAdmittedAsync(params string[] settings)
    {
        await using var program = await StartAsync(settings);
        Assert.True(await program.Client.PutCampaignAsync(Stores.NewName()));
    }

    public async ValueTask DisposeAsync()
    {
        await host.StopAsync();
        host.Dispose();
    }
}

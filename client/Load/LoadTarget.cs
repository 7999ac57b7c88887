using System.Text.Json;
using BidOrleans.Gateway;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace BidOrleans.Cli.Load;

/// <summary>A cluster, by one of the ways to reach it. An auction is named by its index in the traffic.</summary>
internal abstract class LoadTarget : IAsyncDisposable
{
    public abstract Task CreateAsync(string campaign, CampaignSettings settings);

    public abstract Task<CampaignStatus> ShowAsync(string campaign);

    public abstract Task DeleteAsync(string campaign);

    public abstract Task BidAsync(string campaign, int auction, bool empty);

    public abstract Task<IReadOnlyList<BidResult>> BidManyAsync(string campaign, Range auctions);

    public abstract Task<Receipt> ReportAsync(string campaign, Outcome[] outcomes);

    public abstract ValueTask DisposeAsync();
}

internal sealed class OrleansTarget(IHost host, BidRequest[] requests) : LoadTarget
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    private readonly BidOrleansClient client = host.Services.GetRequiredService<BidOrleansClient>();

    public static async Task<OrleansTarget> ConnectAsync(
        string[] settings,
        Traffic traffic,
        CancellationToken cancellation
    )
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder
            .Services.AddBidOrleansClient(GatewayHost.CreateBuilder(settings).Configuration)
            .AddLogging(logging => logging.ClearProviders());
        var host = builder.Build();
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(Patience);
        try
        {
            await host.StartAsync(limit.Token);
        }
        catch (Exception failure) when (failure is not SettingsException && !cancellation.IsCancellationRequested)
        {
            throw new TimeoutException(
                $"No silo answered within {Patience.TotalSeconds} s. Start bidorleans-silo, or give --gateway-port."
            );
        }

        return new(host, Array.ConvertAll(traffic.Rows, row => BidRequest.Of(row.ToAuction(traffic.Columns))));
    }

    public override Task CreateAsync(string campaign, CampaignSettings settings) =>
        client.PutCampaignAsync(campaign, settings);

    public override Task<CampaignStatus> ShowAsync(string campaign) => client.GetCampaignAsync(campaign);

    public override Task DeleteAsync(string campaign) => client.DeleteCampaignAsync(campaign);

    public override Task BidAsync(string campaign, int auction, bool empty) =>
        empty ? client.BidEmptyAsync(campaign, requests[auction]) : client.BidAsync(campaign, requests[auction]);

    public override Task<IReadOnlyList<BidResult>> BidManyAsync(string campaign, Range auctions) =>
        client.BidManyAsync(campaign, requests[auctions], Patience, default);

    public override Task<Receipt> ReportAsync(string campaign, Outcome[] outcomes) =>
        client.ReportManyAsync(campaign, outcomes);

    public override async ValueTask DisposeAsync()
    {
        await host.StopAsync();
        host.Dispose();
    }
}

internal class HttpTarget(GatewayApi api, Traffic traffic) : LoadTarget
{
    private readonly byte[][] bodies = Array.ConvertAll(traffic.Rows, row =>
        JsonSerializer.SerializeToUtf8Bytes(GatewayApi.ToJson(row, traffic.Columns))
    );

    public override Task CreateAsync(string campaign, CampaignSettings settings) =>
        api.AskAsync<CampaignStatus>(HttpMethod.Put, $"/{campaign}", GatewayApi.Body(settings), default);

    public override Task<CampaignStatus> ShowAsync(string campaign) =>
        api.AskAsync<CampaignStatus>(HttpMethod.Get, $"/{campaign}", null, default);

    public override async Task DeleteAsync(string campaign) =>
        (await api.SendAsync(HttpMethod.Delete, $"/{campaign}", null, default)).Dispose();

    public override async Task BidAsync(string campaign, int auction, bool empty)
    {
        var body = new ByteArrayContent(bodies[auction]);
        if (empty)
            body.Headers.Add(Wire.EmptyHeader, "1");
        using var response = await api.SendAsync(HttpMethod.Post, $"/{campaign}/bids", body, default);
        await response.Content.CopyToAsync(Stream.Null);
    }

    public override Task<IReadOnlyList<BidResult>> BidManyAsync(string campaign, Range auctions)
    {
        var body = GatewayApi.Body(traffic.Rows[auctions].Select(row => GatewayApi.ToJson(row, traffic.Columns)));
        body.Headers.Add(Wire.DeadlineHeader, "15000");
        return api.AskAsync<IReadOnlyList<BidResult>>(HttpMethod.Post, $"/{campaign}/bids/batch", body, default);
    }

    public override Task<Receipt> ReportAsync(string campaign, Outcome[] outcomes) =>
        api.AskAsync<Receipt>(HttpMethod.Post, $"/{campaign}/outcomes", GatewayApi.Body(outcomes), default);

    public override ValueTask DisposeAsync()
    {
        api.Dispose();
        return default;
    }
}

// A bidder that was written against an earlier release. It uses the campaign "kept", and prints what it is told.
using BidOrleans;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

var builder = Host.CreateApplicationBuilder(args);
builder.Logging.ClearProviders();
builder.Services.AddBidOrleansClient(builder.Configuration);
using var host = builder.Build();
await host.StartAsync();
var client = host.Services.GetRequiredService<BidOrleansClient>();

var auction = new BidRequest(2) { Floor = 1, Features = { { "site", "a.example" } } };
var bids = await client.BidManyAsync("kept", [auction, auction with { Floor = 3 }]);
var bid = await client.BidAsync("kept", auction);
var receipt = await client.ReportManyAsync(
    "kept",
    [new(bid.Ticket!, true), new(bid.Ticket!, true), new("none", false)]
);
Console.WriteLine($"no bid: {bids[1].Reason}");
Console.WriteLine($"receipt: {receipt.Accepted} {receipt.Duplicates} {receipt.Rejected[0].Reason}");

await client.PauseCampaignAsync("kept");
Console.WriteLine($"no bid: {(await client.BidAsync("kept", auction)).Reason}");
await client.ResumeCampaignAsync("kept");

var status = await client.GetCampaignAsync("kept");
await client.PutCampaignAsync("kept", status.Settings with { Seed = 7 });
#if RELEASE_0_2_0
await client.UpdateCampaignAsync("kept", settings => settings with { Budget = settings.Budget! with { Total = 900 } });
#endif
Console.WriteLine($"wins: {status.Wins}");

await client.PutCampaignAsync("brief");
Console.WriteLine($"campaigns: {(await client.ListCampaignsAsync()).Campaigns.Count}");
await client.DeleteCampaignAsync("brief");
try
{
    await client.BidAsync("brief", auction);
}
catch (BidOrleansException refusal)
{
    Console.WriteLine($"refused: {refusal.Refusal}");
}

await host.StopAsync();

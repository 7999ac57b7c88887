using System.Net;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;
using Orleans.Clustering.AzureStorage;
using Orleans.Configuration;

namespace BidOrleans.Tests.Cluster;

public class MembershipTests
{
    [SkippableFact]
    public async Task Rows_that_went_stale_in_an_outage_are_read_as_fresh_until_their_silos_have_had_time_to_write()
    {
        var clock = new SteppedClock();
        var table = new OutageAwareMembershipTable(NewTable(), clock);
        await table.InitializeMembershipTableAsync(tryInitTableVersion: true);
        var longAgo = DateTime.UtcNow.AddMinutes(-5);
        var silo = new MembershipEntry
        {
            SiloAddress = SiloAddress.New(IPAddress.Loopback, 1, 1),
            Status = SiloStatus.Active,
            HostName = "a",
            SiloName = "a",
            StartTime = longAgo,
            IAmAliveTime = longAgo,
        };
        await table.InsertRowAsync(silo, (await table.ReadAllAsync()).Version.Next());
        async Task<bool> LooksFreshAfterAsync(int seconds)
        {
            clock.Seconds += seconds;
            return Assert.Single((await table.ReadAllAsync()).Members).Item1.IAmAliveTime > longAgo.AddMinutes(1);
        }

        var looks = new List<bool>();
        foreach (var seconds in (int[])[5, 60, 9, 9, 9, 9])
            looks.Add(await LooksFreshAfterAsync(seconds));

        Assert.Equal([false, true, true, true, true, false], looks);
    }

    /// <summary>Orleans does not expose its table's type.</summary>
    private static IMembershipTable NewTable()
    {
        var type = typeof(AzureStorageClusteringOptions)
            .Assembly.GetTypes()
            .Single(type => type.IsAssignableTo(typeof(IMembershipTable)));
        var services = new ServiceCollection()
            .AddSingleton<Microsoft.Extensions.Logging.ILoggerFactory>(NullLoggerFactory.Instance)
            .AddSingleton(
                Options.Create(new AzureStorageClusteringOptions { TableServiceClient = new(Machine.Azurite) })
            )
            .AddSingleton(Options.Create(new ClusterOptions { ClusterId = $"t{Guid.NewGuid():N}" }));
        return (IMembershipTable)ActivatorUtilities.CreateInstance(services.BuildServiceProvider(), type);
    }

    private sealed class SteppedClock : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }
}

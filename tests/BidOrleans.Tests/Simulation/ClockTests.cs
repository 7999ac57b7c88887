using BidOrleans.Simulator.Host;

namespace BidOrleans.Tests.Simulation;

public sealed class ClockTests
{
    private const string Id = "timed";

    [Theory]
    [InlineData(3600, 1, 5)]
    [InlineData(-3600, 1, 5)]
    [InlineData(3600, 2, 120)]
    [InlineData(-3600, 2, 120)]
    public void A_clock_that_is_an_hour_out_for_a_moment_or_on_one_silo_alone_changes_nothing(
        double error,
        int silos,
        double seconds
    ) =>
        Simulated.Run(
            async cluster =>
            {
                var client = cluster.Client;
                await client.PutCampaignAsync(Id, new() { FeedbackWindowSeconds = 600 });
                var inFlight = await client.OutcomesOfAsync(Id, 2);
                await cluster.WaitAsync(15);
                var host = cluster.Network.HostOf(new(Callee.Campaign, Id))!;

                host.Node.Clock.Error = TimeSpan.FromSeconds(error);
                await cluster.WaitAsync(seconds);
                var during = await client.ReportAsync(Id, inFlight[0]);
                List<Outcome> madeMeanwhile =
                [
                    .. await client.OutcomesOfAsync(Id, 1),
                    .. await client.OutcomesOfAsync(Id, 1),
                ];
                host.Node.Clock.Error = TimeSpan.Zero;
                await cluster.RestartSiloAsync(host);

                var after = await client.ReportManyAsync(Id, [inFlight[1], .. madeMeanwhile]);
                Assert.Equal((1, 3), (during.Accepted, after.Accepted));
            },
            silos
        );

    [Fact]
    public void A_jump_that_every_silo_makes_is_believed_once_it_has_lasted() =>
        Simulated.Run(
            async cluster =>
            {
                var client = cluster.Client;
                await client.PutCampaignAsync(Id, new() { FeedbackWindowSeconds = 600 });
                var inFlight = await client.OutcomesOfAsync(Id, 1);

                cluster.Silos.ForEach(silo => silo.Node.Clock.Error = TimeSpan.FromHours(1));
                await cluster.WaitAsync(15);

                Assert.Equal([new(0, "expired")], (await client.ReportManyAsync(Id, inFlight)).Rejected);
            },
            silos: 2
        );
}

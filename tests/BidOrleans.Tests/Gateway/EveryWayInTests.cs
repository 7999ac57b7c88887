using BidOrleans.Tests.Exchanges;
using Grpc.Net.Client;

namespace BidOrleans.Tests.Gateway;

/// <summary>HTTP, gRPC, OpenRTB and .NET carry the same facts.</summary>
public sealed class EveryWayInTests(TestServer server) : IClassFixture<TestServer>, IDisposable
{
    private readonly GrpcChannel channel = GrpcChannel.ForAddress(
        server.GrpcUrl,
        new() { HttpHandler = new SocketsHttpHandler { UseProxy = false } }
    );

    private V1.Bidding.BiddingClient Rpc => new(channel);

    [Fact]
    public async Task An_exchange_is_one_row_of_the_days_however_it_is_named()
    {
        var id = await server.Client.NewCampaignAsync(new() { Cpm = true });
        string[] tickets =
        [
            (string)
                (await server.Api.PostAsync($"/v1/campaigns/{id}/bids", new { value = 4, exchange = "Alpha" }))[
                    "ticket"
                ]!,
            (
                await Rpc.BidAsync(
                    new()
                    {
                        Campaign = id,
                        Value = 4,
                        Exchange = "alpha ",
                    }
                )
            ).Ticket,
            (await server.Client.BidAsync(id, new(4) { Exchange = "ALPHA" })).Ticket!,
            Shading.TicketOf(await new Shading(id) { Exchange = "alpha" }.SendAsync(server.Api)),
            (await server.Client.BidAsync(id, new(4) { Exchange = "beta" })).Ticket!,
        ];

        await server.Client.ReportManyAsync(id, [.. tickets.Select(ticket => new Outcome(ticket, Won: true))]);

        var wins = (await server.Client.ListDaysAsync(id)).Days.AggregateBy(
            day => day.Exchange!,
            0L,
            (sum, day) => sum + day.Wins
        );
        Assert.Equal([new("alpha", 4), new("beta", 1)], wins.OrderBy(row => row.Key));
    }

    [Fact]
    public void No_two_exchanges_share_their_books_and_one_too_many_is_refused() =>
        Simulated.Run(
            async cluster =>
            {
                var client = cluster.Client;
                await client.PutCampaignAsync("c");
                var bids = await Task.WhenAll(
                    Enumerable.Range(0, 63).Select(i => client.BidAsync("c", new(4) { Exchange = $"x{i}" }))
                );
                await client.ReportAllAsync("c", bids, won: true);

                var days = (await client.ListDaysAsync("c")).Days;
                Assert.Equal(
                    bids.Select((bid, i) => ((string?)$"x{i}", bid.Bid!.Value)).Order(),
                    days.Select(day => (day.Exchange, day.Spend)).Order()
                );
                Assert.Equal(
                    "too-many-exchanges",
                    (await client.BidAsync("c", new(4) { Exchange = "another" })).Reason
                );
            },
            silos: 3
        );

    [Fact]
    public async Task A_bid_that_was_not_placed_or_was_filtered_frees_its_money_and_is_no_loss_on_price()
    {
        var id = await server.Client.NewCampaignAsync(
            new()
            {
                Cpm = false,
                Budget = new() { Total = 1000 },
            }
        );
        var tickets = (await server.Client.BidSameAsync(id, 9)).Select(bid => bid.Ticket!).ToList();

        await server.Api.PostAsync(
            $"/v1/campaigns/{id}/outcomes",
            (object[])
                [
                    new { ticket = tickets[0], placed = false },
                    new { ticket = tickets[1], lossCode = 205 },
                    new
                    {
                        ticket = tickets[2],
                        won = false,
                        lossCode = 102,
                    },
                ]
        );
        await Rpc.ReportOutcomesAsync(
            new()
            {
                Campaign = id,
                Outcomes =
                {
                    new V1.Outcome { Ticket = tickets[3], Placed = false },
                    new V1.Outcome { Ticket = tickets[4], LossCode = 103 },
                    new V1.Outcome { Ticket = tickets[5], LossCode = 100 },
                },
            }
        );
        await server.Client.ReportManyAsync(
            id,
            [
                Outcome.NotPlaced(tickets[6]),
                new(tickets[7], Won: false) { LossCode = 2 },
                new(tickets[8], Won: false) { LossCode = 101 },
            ]
        );

        var status = await Wait.ForAsync(
            () => server.Client.GetCampaignAsync(id),
            seen => seen.Budget!.Reserved < 1e-9
        );
        Assert.Equal((9, 6, 0), (status.Outcomes, status.OtherLosses, status.Spend));
    }

    [Theory]
    [InlineData("'won':true,'placed':false", "[0].placed")]
    [InlineData("'won':true,'lossCode':102", "[0].lossCode")]
    [InlineData("'won':false,'lossCode':0", "[0].lossCode")]
    [InlineData("'placed':true", "[0].won")]
    public async Task An_outcome_that_contradicts_itself_or_says_nothing_is_refused(string fields, string field)
    {
        var id = await server.Client.NewCampaignAsync();

        (
            await server.Api.PostAsync(
                $"/v1/campaigns/{id}/outcomes",
                $"[{{'ticket':'t',{fields}}}]".Replace('\'', '"')
            )
        ).AssertProblem(400, field);
    }

    [Fact]
    public async Task A_win_that_follows_word_that_its_bid_was_not_placed_costs_the_whole_bid()
    {
        var id = await server.Client.NewCampaignAsync();
        var bid = await server.Client.BidAsync(id, new(4));

        await server.Client.ReportAsync(id, Outcome.NotPlaced(bid.Ticket!) with { Bid = 0 });
        await server.Client.ReportAsync(id, new(bid.Ticket!, Won: true));

        Assert.Equal(bid.Bid, (await server.Client.GetCampaignAsync(id)).Spend);
    }

    public void Dispose() => channel.Dispose();
}

namespace BidOrleans.Tests.Gateway;

/// <summary>Lost notices and the ways back, on a real silo.</summary>
public sealed class CorrectionTests(TestServer server) : IClassFixture<TestServer>
{
    private readonly Random random = new(1);
    private double bill;

    [SkippableFact]
    public async Task A_budget_holds_through_lost_notices_and_the_bill_settles_it()
    {
        Machine.NeedTime();
        const double Total = 20_000;
        var id = await server.Client.NewCampaignAsync(
            new()
            {
                LossAfterSeconds = 0.5,
                Cpm = false,
                Budget = new() { Total = Total },
            }
        );
        await Wait.ForAsync(
            async () =>
            {
                await TradeAsync(id, auctions: 20, reportsWins: true);
                return await server.Client.GetCampaignAsync(id);
            },
            status => status.ModelVersion > 0
        );
        for (var round = 0; round < 4; round++)
        {
            await TradeAsync(id, auctions: 1500, reportsWins: true);
            await Wait.ForAsync(
                () => server.Client.CatchUpAsync(id),
                status => status.FittedOutcomes >= status.Outcomes + status.Pending - 100
            );
        }

        var heard = bill;
        var status = await Wait.ForAsync(
            async () =>
            {
                await TradeAsync(id, auctions: 500, reportsWins: false);
                return await server.Client.GetCampaignAsync(id);
            },
            seen => seen.Spend + seen.Budget!.Unconfirmed > 0.99 * Total
        );
        var settled = await server.Api.PostAsync(
            $"/v1/campaigns/{id}/adjustments",
            new
            {
                id = "bill",
                amount = bill - heard,
                settles = true,
            }
        );

        Assert.Contains("wins-missing", status.WarningCodes);
        Assert.InRange(bill / Total, 0.85, 1.05);
        Assert.Equal(bill, (double)settled["spend"], 1e-6);
        Assert.Equal(0, (double)settled["budget"]["unconfirmed"]!);
    }

    [Fact]
    public async Task An_adjustment_that_is_sent_several_times_at_once_is_one_change()
    {
        var path = $"/v1/campaigns/{await server.Client.NewCampaignAsync()}";

        var answers = await Task.WhenAll(
            Enumerable
                .Range(0, 8)
                .Select(_ => server.Api.PostAsync($"{path}/adjustments", new { id = "a", amount = 2 }))
        );

        var changes = (await server.Api.GetAsync($"{path}/changes"))["changes"].AsArray();
        Assert.All(answers, answer => Assert.Equal(2, (double)answer["spend"]));
        Assert.Equal(["adjustment", "create"], changes.Select(change => (string?)change!["action"]));
    }

    [Fact]
    public async Task A_correction_that_makes_no_sense_is_refused_with_its_cause()
    {
        var path = $"/v1/campaigns/{await server.Client.NewCampaignAsync()}";

        var noAmount = await server.Api.PostAsync($"{path}/adjustments", new { id = "a" });

        noAmount.AssertProblem(400);
        Assert.Contains("amount", (string)noAmount["detail"]!, StringComparison.Ordinal);
        (await server.Api.PostAsync($"{path}/adjustments", new { id = "", amount = 1 })).AssertProblem(400, "id");
        (await server.Api.PostAsync($"{path}/adjustments", new { id = "a", amount = -1 })).AssertProblem(409, "amount");
        (await server.Api.PostAsync($"{path}/rollback", new { before = "2030-01-01T00:00:00" })).AssertProblem(
            400,
            "before"
        );
        (await server.Api.PostAsync($"{path}/rollback", new { before = "2030-01-01T00:00:00Z" })).AssertProblem(
            409,
            "before"
        );
        (await server.Api.PostAsync("/v1/campaigns/nobody/adjustments", new { id = "a", amount = 1 })).AssertProblem(
            404
        );
    }

    private async Task TradeAsync(string id, int auctions, bool reportsWins)
    {
        var bids = await server.Client.BidManyAsync(id, [.. Enumerable.Repeat(new BidRequest(4), auctions)]);
        var wins = bids.Where(bid => bid.Bid >= 1 + (2 * random.NextDouble())).ToList();
        bill += wins.Sum(win => win.Bid!.Value);
        if (reportsWins)
            await server.Client.ReportManyAsync(id, wins.ConvertAll(win => new Outcome(win.Ticket!, Won: true)));
    }
}

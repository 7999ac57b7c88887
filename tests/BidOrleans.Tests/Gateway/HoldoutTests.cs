using BidOrleans.Tests.Exchanges;

namespace BidOrleans.Tests.Gateway;

public sealed class HoldoutTests(TestServer server) : IClassFixture<TestServer>
{
    private BidOrleansClient Client => server.Client;

    [Theory]
    [InlineData(0.5, 1.5)]
    [InlineData(0.8, 1.5)]
    [InlineData(0.8, 1)]
    public void The_interval_holds_the_true_lift_at_every_look_in_95_of_100_runs(double shadedFactor, double spread)
    {
        var run = new HoldoutRun(shadedFactor, spread, Auctions: 10_000);

        var plays = Enumerable.Range(1, 100).Select(run.Play).ToList();

        Assert.InRange(plays.Count(run.AlwaysHolds), 95, 100);
        Assert.All(plays, looks => Assert.True(looks[^1].High - looks[^1].Low < 10));
    }

    [Fact]
    public async Task The_holdout_gets_the_callers_bid_by_the_auctions_id_and_the_status_proves_the_lift()
    {
        var id = await Client.NewCampaignAsync(new() { Holdout = new() { Share = 0.3 } });

        var played = await PlayAsync(id, baselineShare: _ => 0.95, tellsPrices: true);
        var again = await Client.BidManyAsync(id, [.. played.Take(200).Select(play => play.Auction)]);

        var heldOut = played.FindAll(play => play.Result.Arm == "holdout");
        var shaded = played.FindAll(play => play.Result.Arm == "shaded");
        Assert.InRange((double)heldOut.Count / played.Count, 0.27, 0.33);
        Assert.All(heldOut, play => Assert.Equal(play.Auction.BaselineBid, play.Result.Bid));
        Assert.Equal(played.Take(200).Select(play => play.Result.Arm), again.Select(result => result.Arm));

        var status = await HoldoutAsync(id, holdout =>
            holdout.Shaded.Auctions + holdout.Holdout.Auctions == played.Count + 200
        );
        Assert.Equal(heldOut.Sum(play => play.Surplus), status.Holdout.Surplus, 1e-6);
        Assert.Equal(
            (shaded.Average(play => play.Surplus) / heldOut.Average(play => play.Surplus)) - 1,
            status.Lift!.Value,
            0.1
        );
        Assert.True(status.Proven);
        Assert.StartsWith("It is proven", status.Summary);
        Assert.Equal(played.Count, (await Client.GetCampaignAsync(id)).Outcomes);

        await Client.UpdateCampaignAsync(id, settings => settings with { Holdout = new() { Share = 0.1 } });
        Assert.Equal(status, (await Client.GetCampaignAsync(id)).Holdout);
        await Client.UpdateCampaignAsync(id, settings => settings with { Holdout = new()
                {
                    Share = 0.1,
                    Factor = 0.5,
                } });
        Assert.Null((await Client.GetCampaignAsync(id)).Holdout!.Lift);
    }

    [Theory]
    [InlineData(true, null)]
    [InlineData(false, null)]
    [InlineData(false, 2.0)]
    public async Task Shadow_mode_changes_no_bid_and_bounds_what_shading_would_have_earned(
        bool tellsPrices,
        double? lossAfter
    )
    {
        var id = await Client.NewCampaignAsync(
            new()
            {
                Holdout = new() { Share = 1 },
                LossAfterSeconds = lossAfter,
            }
        );
        var twin = await Client.NewCampaignAsync();
        var random = new Random(2);

        // Neither has a model yet, so the twin's bids are those that the shadow would have made.
        var auctions = AuctionsOf(0, 10_000, _ => 0.02 + (0.12 * random.NextDouble()));
        var ours = await Client.BidManyAsync(twin, auctions);
        var played = await PlayAsync(id, auctions, tellsPrices, tellsLosses: lossAfter is null);

        var logged = played.Sum(play => play.Surplus);
        var truth = played.Zip(ours, (play, our) => (play with { Result = our }).Surplus).Sum();
        var status = await HoldoutAsync(id, holdout => Math.Abs(holdout.AgainstLogged!.LoggedSurplus - logged) < 1e-6);
        var against = status.AgainstLogged!;
        Assert.All(played, play => Assert.Equal(play.Auction.BaselineBid, play.Result.Bid));
        Assert.InRange(truth, against.Low * 0.995, against.High!.Value * 1.005);
        Assert.Equal(1, against.Surplus!.Value / truth, tellsPrices ? 0.005 : 0.1);
        Assert.Equal(tellsPrices, against.High - against.Low < 1e-6);
        Assert.Equal((against.Low / logged) - 1, status.Low!.Value, 1e-9);
    }

    [Fact]
    public async Task In_shadow_mode_wins_alone_give_no_estimate_before_silence_is_counted()
    {
        var id = await Client.NewCampaignAsync(new() { Holdout = new() { Share = 1 } });

        await PlayAsync(id, AuctionsOf(0, 1000, _ => 0.5), tellsPrices: true, tellsLosses: false);

        var status = await HoldoutAsync(id, holdout => holdout.Holdout.Auctions == 1000);
        Assert.Equal((null, null, null), (status.Lift, status.High, status.AgainstLogged!.High));
        Assert.Contains("have had no outcome", status.Summary);
    }

    [Fact]
    public async Task In_shadow_mode_an_outcome_that_is_corrected_counts_as_it_ends()
    {
        var id = await Client.NewCampaignAsync(new() { Holdout = new() { Share = 1 } });
        var ticket = (await Client.BidAsync(id, new(10) { BaselineBid = 0.1 })).Ticket!;

        await Client.ReportAsync(id, new(ticket, Won: false, MinToWin: 0.2));
        await Client.ReportAsync(id, new(ticket, Won: true));
        await Client.ReportAsync(id, new(ticket, Won: true) { Bid = 0.08 });

        // The warm-up would have bid from 0.3 to 1.2, and won once.
        var against = (await Client.GetCampaignAsync(id)).Holdout!.AgainstLogged!;
        Assert.Equal(9.92, against.LoggedSurplus, 1e-9);
        Assert.Equal(against.Low, against.High!.Value, 1e-9);
        Assert.InRange(against.Low, 8.79, 9.7);
    }

    [Fact]
    public async Task The_holdout_keeps_to_a_cap_and_a_budget()
    {
        var id = await Client.NewCampaignAsync(
            new()
            {
                Holdout = new() { Share = 1, Factor = 0.9 },
                MaxBid = 4,
                Cpm = false,
                Budget = new() { Total = 10 },
            }
        );

        var bids = await Client.BidSameAsync(id, count: 5);

        Assert.Equal([4, 4, null, null, null], bids.Select(bid => bid.Bid));
    }

    [Fact]
    public async Task An_openrtb_baseline_is_bid_and_never_reaches_the_exchange()
    {
        var id = await Client.NewCampaignAsync(new() { Holdout = new() { Share = 1 } });
        var shading = new Shading(id) { Bid = ",'adm':'<p>','ext':{'bidorleans':{'baselineBid':6.25}}" };

        var answer = await shading.SendAsync(server.Api);

        Assert.Equal((6.25, "bid;arm=holdout"), (Shading.PriceOf(answer), Shading.SummaryOf(answer)));
        Assert.DoesNotContain("bidorleans", answer.Text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task In_shadow_mode_an_auction_with_no_bid_of_the_buyers_own_gets_none_on_any_path()
    {
        var settings = new CampaignSettings { Holdout = new() { Share = 1 } };
        var id = await Client.NewCampaignAsync(settings);

        string?[] reasons =
        [
            (await Client.BidAsync(id, new(10))).Reason,
            Shading.DroppedFor(await new Shading(id).SendAsync(server.Api)),
            Shading.DroppedFor(await new Shading(id) { Request = "'at':2," }.SendAsync(server.Api)),
            BidResult
                .FallbackOf(new BidRequest(10).ToMessage(id), Messages.CampaignTerms.Of(settings, paused: false))!
                .Reason,
        ];

        Assert.All(reasons, reason => Assert.Equal("no-baseline", reason));
    }

    [Fact]
    public async Task A_holdout_that_makes_no_sense_is_refused_and_one_with_no_baseline_warns()
    {
        (await server.Api.PutAsync("/v1/campaigns/a", new { holdout = new { share = 1.5 } })).AssertProblem(
            400,
            "holdout.share"
        );
        (await server.Api.PutAsync("/v1/campaigns/a", new { holdout = new { factor = 0.5 } })).AssertProblem(400);
        var id = await Client.NewCampaignAsync(new() { Holdout = new() { Share = 0.5 } });

        Assert.All(await Client.BidSameAsync(id, count: 50), bid => Assert.Null(bid.Arm));

        await Wait.ForAsync(() => Client.GetCampaignAsync(id), status => status.WarningCodes.Contains("no-baseline"));
    }

    private static List<BidRequest> AuctionsOf(int first, int count, Func<int, double> baselineShare) =>
        [
            .. Enumerable
                .Range(first, count)
                .Select(i => new BidRequest(2 + (i % 7))
                {
                    AuctionId = $"{i}",
                    BaselineBid = baselineShare(i) * (2 + (i % 7)),
                }),
        ];

    private async Task<HoldoutStatus> HoldoutAsync(string id, Func<HoldoutStatus, bool> holds) =>
        (
            await Wait.ForAsync(() => Client.GetCampaignAsync(id), status => holds(status.Holdout!), seconds: 30)
        ).Holdout!;

    private async Task<List<Played>> PlayAsync(string id, Func<int, double> baselineShare, bool tellsPrices)
    {
        var played = new List<Played>();
        for (var round = 0; round < 6; round++)
        {
            played.AddRange(
                await PlayAsync(id, AuctionsOf(played.Count, 1000, baselineShare), tellsPrices, tellsLosses: true)
            );
            await Client.CatchUpAsync(id);
        }

        return played;
    }

    private async Task<List<Played>> PlayAsync(string id, List<BidRequest> auctions, bool tellsPrices, bool tellsLosses)
    {
        var random = new Random(int.Parse(auctions[0].AuctionId!, null));
        var results = await Client.BidManyAsync(id, auctions);
        var played = auctions
            .Zip(results, (auction, result) => new Played(auction, result, auction.Value * random.NextDouble()))
            .ToList();
        var told = played.Where(play => play.Won || tellsLosses);
        await Client.ReportManyAsync(
            id,
            [.. told.Select(play => new Outcome(play.Result.Ticket!, play.Won, tellsPrices ? play.Price : null))]
        );
        return played;
    }

    private sealed record Played(BidRequest Auction, BidResult Result, double Price)
    {
        public bool Won => Result.Bid >= Price;

        public double Surplus => Won ? Auction.Value - Result.Bid!.Value : 0;
    }
}

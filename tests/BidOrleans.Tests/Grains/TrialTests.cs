using BidOrleans.Journal;

namespace BidOrleans.Tests.Grains;

/// <summary>How a bid was picked reaches the fit that judges it, and what the fit finds reaches the status.</summary>
public sealed class TrialTests(TestServer server) : IClassFixture<TestServer>
{
    private BidOrleansClient Client => server.Client;

    [Fact]
    public async Task A_campaign_whose_model_is_behind_a_fixed_factor_says_so_and_its_fellow_member_does_not()
    {
        var settings = new CampaignSettings { Market = $"m{Guid.NewGuid():N}" };
        var behind = await Client.NewCampaignAsync(settings);
        var fellow = await Client.NewCampaignAsync(settings);
        await Client.TeachAsync(fellow, 100);

        var status = await Client.GetCampaignAsync(behind);
        for (var round = 0; round < 60 && !status.WarningCodes.Contains(WarningCodes.BehindFixedFactor); round++)
            status = await LetOnlyFactorsWinAsync(behind, status.ModelVersion);

        Assert.Contains(WarningCodes.BehindFixedFactor, status.WarningCodes);
        Assert.Contains(status.Warnings, warning => warning.Contains("most bids are now that fixed factor"));
        Assert.DoesNotContain(WarningCodes.BehindFixedFactor, (await Client.GetCampaignAsync(fellow)).WarningCodes);
    }

    [Fact]
    public void A_trial_that_is_rounded_to_a_step_is_still_a_trial()
    {
        var scenario = new Scenario { Report = Scenario.NoPrice };
        scenario.Play(100);
        var auction = FaultyPrices.Next(scenario).Auction;
        Quote BidOn(double step, ulong key) =>
            scenario
                .Bidder.Snapshot.Bid(auction, SeededRandom.For(1, key), new BidTerms(BidRange.Any) { Step = step })!
                .Value;

        var picks = Enumerable
            .Range(0, 500)
            .Select(key => (Plain: BidOn(0, (ulong)key), Stepped: BidOn(0.01, (ulong)key)))
            .ToList();

        Assert.All(picks, pair => Assert.Equal(pair.Plain.Pick, pair.Stepped.Pick));
        Assert.All(picks, pair => Assert.Equal(Math.Round(pair.Stepped.Bid, 2), pair.Stepped.Bid));
        Assert.Contains(picks, pair => pair.Stepped.Pick.IsMove);
    }

    [Fact]
    public void A_record_keeps_its_pick_its_multiplier_and_its_member()
    {
        var plain = new IssuedBid(1, 0, new(2, 0, []), 1, 0.5f, 1);
        List<IssuedBid> bids =
        [
            plain,
            plain with
            {
                Pick = Pick.OfRung(15),
                Multiplier = (Half)1.5,
            },
            plain with
            {
                Member = uint.MaxValue,
            },
            plain with
            {
                Pick = Pick.Higher,
                Multiplier = (Half)0.5,
                Member = 7,
            },
        ];
        var records = bids.ConvertAll(bid => new LogRecord(bid));

        var decoded = RecordCodec.Decode(RecordCodec.Chunks(records).Single().Bytes);

        Assert.Equal(
            records.Select(record => (record.Issued.Pick, record.Issued.Multiplier, record.Issued.Member)),
            decoded
                .Select(record => record.ToObservation())
                .Select(outcome => (outcome.Pick, outcome.Multiplier, outcome.Member))
        );
    }

    /// <summary>No market is like this, and so no model can catch up with the factors.</summary>
    private async Task<CampaignStatus> LetOnlyFactorsWinAsync(string campaign, long modelVersion)
    {
        var requests = Enumerable.Range(0, 100).Select(_ => new BidRequest(1) { MinModelVersion = modelVersion });
        var bids = await Client.BidManyAsync(campaign, [.. requests]);
        await Client.ReportManyAsync(
            campaign,
            [.. bids.Select(bid => new Outcome(bid.Ticket!, Won: Pick.EncodedIn(bid.Bid!.Value).Rung >= 0))]
        );
        return await Client.CatchUpAsync(campaign);
    }
}

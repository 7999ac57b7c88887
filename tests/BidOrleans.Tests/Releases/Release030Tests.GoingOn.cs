namespace BidOrleans.Tests.Releases;

// What was in flight at the kill ends as it would have.
public sealed partial class Release030Tests
{
    [SkippableTheory, InlineData(StoreKind.Embedded), InlineData(StoreKind.Postgres), InlineData(StoreKind.Azure)]
    public async Task From_a_store_money_stays_reserved_notices_count_once_and_learning_goes_on(StoreKind store)
    {
        await OpenAsync(await ReleaseFixture.LoadAsync(store));

        await AssertGoesOnAsync();
    }

    [Fact]
    public async Task From_exports_money_stays_reserved_notices_count_once_and_learning_goes_on()
    {
        await OpenAsync(ReleaseFixture.ForExports());
        foreach (var campaign in Then.Campaigns)
            await fixture!.RestoreAsync(Api, campaign);

        await AssertGoesOnAsync();
    }

    [Fact]
    public async Task A_win_whose_bill_never_comes_is_released_when_it_is_due()
    {
        await OpenAsync(await ReleaseFixture.LoadAsync(StoreKind.Embedded));
        var bills = Then["bills"];
        var awaited = bills.Outcomes.Where(outcome => outcome.Bill == "awaited").ToList();
        await NotifyAsync("bill", awaited[0]);

        server!.Clock.Ahead += TimeSpan.FromHours(13);
        var now = await Wait.ForAsync(
            () =>
            {
                // Nothing is released for ten seconds after a silo has been away, which is how a leap looks.
                server.Clock.Ahead += TimeSpan.FromSeconds(0.5);
                return GetAsync(bills.Path);
            },
            now => Rise(bills.Status, now, "wins") < 0
        );

        Assert.Equal(1 - awaited.Count, Rise(bills.Status, now, "wins"));
        Assert.Equal(-awaited.Skip(1).Sum(win => win.Cost), Rise(bills.Status, now, "spend"), Tolerance);
    }

    private async Task AssertGoesOnAsync()
    {
        foreach (var id in (string[])["total", "daily", "holdout", "bills"])
            await AssertStillReservedAsync(Then[id]);
        await AssertBillsAreTakenAsync(Then["bills"]);
        foreach (var campaign in Then.Campaigns.Where(campaign => campaign.Id is not ("bills" or "gap")))
            await AssertCountsOnceAsync(campaign);
        await AssertLostNoticesFillTheGapsAsync(Then["gap"]);
        await AssertCorrectionsCountOnceAsync(Then["auto"]);

        var peer = await GetAsync(Then["member-b"].Path);
        string[] taught = ["auto", "paper", "member-a", "total", "holdout", "target", "tokens"];
        await Task.WhenAll(taught.Select(id => AssertLearnsAsync(Then[id])));
        await Wait.ForAsync(() => GetAsync(Then["member-b"].Path), now => Rise(peer, now, "modelVersion") > 0);
        await AssertWaitingBidsBecomeLossesAsync(Then["silent"]);
    }

    /// <summary>The killed silo never gave its leases back, so all of their money is still held.</summary>
    private async Task AssertStillReservedAsync(RecordedCampaign then)
    {
        var now = (await GetAsync(then.Path))["budget"]!;

        // An expected reserve is an estimate, which today's model makes afresh.
        var before = (double)then.Status["budget"]!["reserved"]!;
        var slack =
            Tolerance + ((string?)then.Status["settings"]!["budget"]!["reserve"] == "expected" ? 0.05 * before : 0);
        Assert.Equal(before, (double)now["reserved"]!, slack);
        Assert.Equal((double)then.Status["budget"]!["remaining"]!, (double)now["remaining"]!, slack);
        var unanswered = then.Outcomes.Where(outcome => !outcome.Reported).Sum(outcome => outcome.Cost);
        Assert.InRange(unanswered, Tolerance, (double)now["reserved"]! + Tolerance);
    }

    private async Task AssertCountsOnceAsync(RecordedCampaign then)
    {
        var fresh = then.Outcomes.Where(outcome => !outcome.Reported).ToList();
        var wins = fresh.Where(outcome => outcome.Won).ToList();

        await AssertReportAsync(then, then.Outcomes.Where(outcome => outcome.Reported), areNew: false);
        AssertHolds(then.Status["spend"], (await GetAsync(then.Path))["spend"], $"{then.Id}.spend");
        await AssertReportAsync(then, fresh, areNew: true);
        await AssertReportAsync(then, fresh, areNew: false);

        var now = await GetAsync(then.Path);
        Assert.Equal(
            (then.Id, fresh.Count, wins.Count),
            (then.Id, Rise(then.Status, now, "outcomes"), Rise(then.Status, now, "wins"))
        );
        Assert.Equal(wins.Sum(win => win.Cost), Rise(then.Status, now, "spend"), Tolerance);
        if (then.Status["budget"] is not { } budget)
            return;
        Assert.Equal(wins.Sum(win => win.Cost), Rise(budget, now["budget"]!, "spent"), Tolerance);
        Assert.Equal(-fresh.Sum(bid => bid.Cost), Rise(budget, now["budget"]!, "reserved"), Tolerance);
    }

    /// <summary>A win that awaits its bill is already charged, and one that was released is charged again.</summary>
    private async Task AssertBillsAreTakenAsync(RecordedCampaign then)
    {
        foreach (var win in then.Outcomes.Where(outcome => outcome.Bill is "billed" or "awaited"))
            await NotifyAsync("bill", win);
        Assert.Equal(0, Rise(then.Status, await GetAsync(then.Path), "spend"), Tolerance);

        var uncharged = then
            .Outcomes.Where(bid => bid is { Bill: "released" } or { Reported: false, Won: true })
            .ToList();
        foreach (var win in uncharged.Concat(uncharged))
            await NotifyAsync("bill", win);

        var now = await GetAsync(then.Path);
        Assert.Equal(uncharged.Count, Rise(then.Status, now, "wins"));
        Assert.Equal(uncharged.Sum(win => win.Cost), Rise(then.Status, now, "spend"), Tolerance);
        var days = (await GetAsync($"{then.Path}/days"))["days"]!.AsArray();
        foreach (var (before, after) in then.Days["days"]!.AsArray().Zip(days))
        {
            var cost = uncharged.Where(win => win.Exchange == (string?)after!["exchange"]).Sum(win => win.Cost);
            Assert.Equal(cost, Rise(before!, after!, "spend"), Tolerance);
        }
    }

    private async Task AssertLostNoticesFillTheGapsAsync(RecordedCampaign then)
    {
        var lost = then.Outcomes.Where(outcome => !outcome.Reported).ToList();
        Assert.Contains("wins-missing", (await GetAsync(then.Path))["warningCodes"]!.AsArray().GetValues<string>());

        await AssertReportAsync(then, then.Outcomes.Where(outcome => outcome.Reported), areNew: false);
        await AssertReportAsync(then, lost, areNew: true);

        var now = await GetAsync(then.Path);
        Assert.Equal((0, lost.Count), (Rise(then.Status, now, "outcomes"), Rise(then.Status, now, "wins")));
        Assert.Equal(lost.Sum(win => win.Cost), Rise(then.Status, now, "spend"), Tolerance);
        Assert.Equal(0, (double)now["budget"]!["unconfirmed"]!);
    }

    private async Task AssertCorrectionsCountOnceAsync(RecordedCampaign auto)
    {
        var before = await GetAsync(auto.Path);

        await PostAsync($"{auto.Path}/adjustments", auto.Adjustments[0]);
        var import = auto.Changes["changes"]!.AsArray().Single(change => (string?)change!["action"] == "import")!;
        await PostAsync(
            $"{auto.Path}/import",
            $$"""{"importId":"{{import["after"]!["importId"]}}","rows":[{"value":2,"bid":1,"won":true}]}"""
        );

        var now = await GetAsync(auto.Path);
        Assert.Equal((0, 0), (Rise(before, now, "outcomes"), Rise(before, now, "spend")));
    }

    /// <summary>It plays enough auctions to end an episode of any of the fixture's policies.</summary>
    private async Task AssertLearnsAsync(RecordedCampaign then)
    {
        var before = await GetAsync(then.Path);
        var count = Math.Max(64, (int)then.Status["nextFitAt"]! - (int)then.Status["outcomes"]!);
        var auction = new
        {
            value = 3,
            floor = 0.1,
            features = new { site = "a.example", viewability = 0.5 },
        };
        var bids = (await PostAsync($"{then.Path}/bids/batch", Enumerable.Repeat(auction, count))).AsArray();
        var outcomes = bids.Select((bid, i) => (Bid: bid!, Price: 0.3 + (0.05 * (i % 10))))
            .Where(play => play.Bid["ticket"] is not null)
            .Select(play => new
            {
                ticket = play.Bid["ticket"],
                won = (double)play.Bid["bid"]! >= play.Price,
                minToWin = play.Price,
            });
        await PostAsync($"{then.Path}/outcomes", outcomes);

        var now = await Wait.ForAsync(() => GetAsync(then.Path), now => Rise(before, now, "modelVersion") > 0);
        Assert.Equal(0, (long)now["failedFits"]!);
        Assert.DoesNotContain("damaged-model", now["warningCodes"]!.AsArray().GetValues<string>());
    }

    /// <summary>Only the recorded requests' bids still wait, since the others have had their outcomes by now.</summary>
    private async Task AssertWaitingBidsBecomeLossesAsync(RecordedCampaign then)
    {
        var waiting = then.Bids.Count(bid => bid.Result["bid"] is not null);
        Assert.Equal(waiting, (int)(await GetAsync(then.Path))["pending"]!);

        server!.Clock.Ahead += TimeSpan.FromHours(2.1);
        var now = await Wait.ForAsync(() => GetAsync(then.Path), now => Rise(then.Status, now, "modelVersion") > 0);

        Assert.Equal((0, waiting), ((int)now["pending"]!, Rise(then.Status, now, "silentLosses")));
    }

    private async Task AssertReportAsync(RecordedCampaign campaign, IEnumerable<RecordedOutcome> outcomes, bool areNew)
    {
        var body = outcomes
            .Select(outcome => new
            {
                outcome.Ticket,
                outcome.Won,
                outcome.MinToWin,
            })
            .ToList();
        Assert.NotEmpty(body);

        var receipt = await PostAsync($"{campaign.Path}/outcomes", body);

        Assert.True(
            (int)receipt[areNew ? "accepted" : "duplicates"]! == body.Count,
            $"{body.Count} {(areNew ? "new" : "repeated")} outcomes of {campaign.Id} gave {receipt.ToJsonString()}."
        );
    }

    private async Task NotifyAsync(string notice, RecordedOutcome outcome) =>
        Assert.Equal(204, (await Api.GetAsync($"/v1/notices/{notice}?ticket={outcome.Ticket}")).Status);
}
